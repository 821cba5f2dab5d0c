using System.CommandLine;
using System.Text.Json.Nodes;
using Issuant.Api.Doctor;
using Issuant.Application.Ledgers;
using Issuant.Application.Types;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Support;
using Issuant.Tests.Types;
using Issuant.Tests.Upkeep;
using Microsoft.Extensions.Configuration;
using static Issuant.Tests.OpenSpp.OpenSppCalls;

namespace Issuant.Tests.OpenSpp;

/// <summary>
/// Release 0.1.0 stored this database, in UTC: the posts that facts.json lists, and the recorded CSV exports. Each test
/// upgrades a copy, and sets the time zone as it does. The people are fictional, and the key opens nothing else.
/// </summary>
public sealed class UpgradeTests : IAsyncLifetime
{
    private static readonly string Folder = Path.Combine(Repository.Root, "tests", "Samples", "stored-by-0.1.0");
    private static readonly JsonNode Facts = JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, "facts.json")));

    private OpenSppNode _node;

    private TestIssuer Issuer => _node.Issuer;

    public async ValueTask InitializeAsync()
    {
        var database = await TestCluster.NewDatabaseAsync();
        const string Restore = "pg_restore --no-owner --single-transaction --dbname=$PGDATABASE database.dump";
        await Deployments.ShellAsync(Restore, Folder, database);
        _node = new()
        {
            Now = ((DateTimeOffset)Facts["madeAt"]).AddHours(1),
            Settings = new()
            {
                ["ConnectionStrings:Postgres"] = database,
                ["Issuant:MasterKey"] = (string)Facts["masterKey"],
            },
        };
        await _node.InitializeAsync();
    }

    public ValueTask DisposeAsync() => _node.DisposeAsync();

    [Fact]
    public async Task The_upgrade_and_the_same_records_again_end_only_what_they_say_and_send_nothing()
    {
        const string Made = "select count(*) from issuant.mt_doc_offer, issuant.mt_doc_delivery";
        var made = await Issuer.ScalarAsync<long>(Made);
        await Issuer.SweepAsync();
        Assert.Empty(await NotValidAsync());

        foreach (var (name, _) in Facts["posted"].AsObject())
            Assert.False((bool)(await SendAsync(name))["changed"], name);
        (await _node.LoadExportAsync("registrants.csv", "res.partner")).Ok();
        (await _node.LoadExportAsync("memberships.csv", "spp.program.membership")).Ok();
        (await _node.LoadExportAsync("entitlements.csv", "spp.entitlement")).Ok();

        // The registrants' export says that person 9 is disabled.
        string[] ended =
        [
            "EntitlementCredential d-37cd-4ad2-a74d-8a75: SUSPENDED",
            "ProgramMembershipCredential 3: SUSPENDED",
            "RegistrantProfileCredential 9: SUSPENDED",
            "saidCancelled: REVOKED CANCELLED",
            "saidDisabled: SUSPENDED",
            "saidPaid: REVOKED PAID",
        ];
        Assert.Equal(ended, await NotValidAsync());
        Assert.Equal(made, await Issuer.ScalarAsync<long>(Made));
        Assert.Equal(0, await Issuer.ScalarAsync<long>("select count(due_at) from issuant.mt_doc_record"));
        Assert.Equal("PENDING", (string)(await Issuer.OfferAsync((string)Posted("untexted")["offer"]["id"]))["state"]);
        await Issuer.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task The_releases_credentials_follow_todays_rules()
    {
        Assert.Equal("VALID", await AfterAsync("noisy", """ "initial_amount": 18.4, "cycle_id.name": "Renamed" """));
        Assert.Equal("SUSPENDED", await AfterAsync("noisy", """ "state": "parrdpd2ben" """));
        Assert.Equal("REVOKED SUPERSEDED", await AfterAsync("noisy", """ "initial_amount": 18.5 """));

        Assert.Equal("SUSPENDED", await AfterAsync("plain", """ "partner_id.disabled": "2026-12-23 10:00:00" """));
        Assert.Equal("VALID", await AfterAsync("plain", ""));
        Assert.Equal("REVOKED PAID", await AfterAsync("plain", """ "payment_status": "paid" """));

        Assert.Equal("SUSPENDED", await AfterAsync("member", """ "state": "paused" """));
        Assert.Equal("VALID", await AfterAsync("member", """ "enrollment_date": "2026-12-23 10:00:00" """));
        Assert.Equal("REVOKED EXPIRED", await AfterAsync("member", """ "program_id": {"id": 7, "state": "ended"} """));

        Assert.Equal("SUSPENDED", await AfterAsync("invalidId", """ "disabled": "2026-12-23 10:00:00" """));
        Assert.Equal("REVOKED INELIGIBLE", await AfterAsync("household", """ "active": false """));
        await Issuer.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task An_offer_that_the_release_sent_before_its_first_day_gives_a_credential_that_a_wallet_takes()
    {
        string PortOf(string url) => $"{new Uri(url).Port}";
        var offer = Posted("early")["offer"].AsObject();
        var oldHost = $"localhost%3A{PortOf((string)Facts["baseUrl"])}";
        var uri = ((string)offer["uri"]).Replace(oldHost, $"localhost%3A{PortOf(Issuer.BaseUrl)}");

        var held = await new TestWallet(Issuer).CollectAsync(offer.With("uri", uri));
        await SendAsync("early");

        Assert.Equal("2027-02-01", (string)held.Claims["validFrom"]);
        Assert.Null(held.Claims["nbf"]);
        Assert.Equal("VALID", await Issuer.StandingAsync(held.Id));
        await Issuer.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task A_number_that_the_release_stored_and_could_not_use_gets_the_next_offer()
    {
        await SendAsync("untexted");
        var next = Posted("untexted")["record"].AsObject().With("code", "2");
        await Issuer.OfferForAsync(next.Without("partner_id.phone"));
        await SendAsync("twoMobiles", """ "code": "3" """);

        Assert.Single(await _node.TextsToAsync("+639175550177"));
        Assert.Single(await _node.TextsToAsync("+639175550178"));
    }

    [Fact]
    public async Task A_model_with_records_keeps_its_key_and_offers_nothing_until_doctors_advice_is_followed()
    {
        Assert.Contains("No credential type uses", (string)(await SendAsync("inKind"))["warnings"][0]);
        Assert.Contains("No credential type uses", (string)(await SendAsync("firstGeneration"))["warnings"][0]);
        Assert.Equal("601", (string)(await Issuer.RecordAsync("g2p.entitlement", 601, "key"))["key"]);

        using var said = new StringWriter();
        var configuration = new ConfigurationBuilder().AddInMemoryCollection(Issuer.Settings).Build();
        await DoctorCommand.RunAsync(configuration, TimeProvider.System, said, TestContext.Current.CancellationToken);
        Assert.Matches(@"warn  Built-ins +g2p.entitlement is .*key, id.*\n +To switch.* as spp.entitlement", $"{said}");
        Assert.Matches(@"warn  Built-ins +spp.entitlement.inkind keeps .*\n.*built-in in-kind.model.json", $"{said}");

        (await Issuer.SendModelAsync(Json(BuiltIn("in-kind.model.json")).With("key", "id").ToJsonString())).Accepted();
        (await Issuer.SendTypeAsync(BuiltIn("in-kind.type.json"))).Accepted();
        Assert.Equal(InKind, (string)(await SendAsync("inKind"))["offers"][0]["credentialType"]);
        Assert.NotNull(await Issuer.OfferForAsync(Posted("firstGeneration")["record"].AsObject()));
        Assert.StartsWith("g2p.entitlement is", Assert.Single(await FindingsAsync()));
    }

    [Fact]
    public async Task Doctor_finds_an_operators_copy_of_the_releases_type_and_model()
    {
        var catalogue = await Issuer.Service<DossierReader>().CatalogueAsync();
        var oldType = catalogue.Types[Cash].Version(1).Definition with { ValidityDays = 30 };
        var oldModel = catalogue.Models["spp.entitlement"][0].Model;

        (await Issuer.SendTypeAsync(DefinitionFile.Write(oldType))).Accepted();
        (await Issuer.SendModelAsync(DefinitionFile.Write(oldModel))).Accepted();

        var findings = await FindingsAsync();
        Assert.Contains(findings, seen => seen.Contains($"{Cash} does not end when it is paid, and does not pause"));
        Assert.Matches("for state, partner_id.disabled, .*cycle_id.state, payment_status", string.Concat(findings));
        Assert.Equal("REVOKED PAID", await AfterAsync("plain", """ "payment_status": "paid" """));

        (await Issuer.SendTypeAsync(Json(BuiltIn("entitlement.type.json")).With("validityDays", 30))).Accepted();
        (await Issuer.SendModelAsync(Json(BuiltIn("entitlement.model.json")).Without("aliases").ToString())).Accepted();
        Assert.DoesNotContain(await FindingsAsync(), seen => seen.StartsWith("Your own", StringComparison.Ordinal));
    }

    private static JsonNode Posted(string name) => Facts["posted"][name];

    private static string BuiltIn(string file)
    {
        using var output = new StringWriter();
        var command = new RootCommand { DoctorCommand.Create() };
        Assert.Equal(0, command.Parse(["doctor", "built-in", file]).Invoke(new() { Output = output }));
        return output.ToString();
    }

    private async Task<string[]> FindingsAsync()
    {
        var catalogue = await Issuer.Service<DossierReader>().CatalogueAsync();
        return [.. BuiltInChecks.Run(catalogue).Select(finding => finding.Seen)];
    }

    private Task<JsonNode> SendAsync(string name, string change = "") =>
        Issuer.SendRecordAsync((string)Posted(name)["model"], Posted(name)["record"].AsObject().WithAll(change));

    private async Task<string> AfterAsync(string name, string change)
    {
        await SendAsync(name, change);
        return await Issuer.StandingAsync((string)Posted(name)["credential"]);
    }

    private async Task<string[]> NotValidAsync()
    {
        var posted = Facts["posted"].AsObject().Select(one => KeyValuePair.Create(one.Key, one.Value["credential"]));
        var credentials = posted.Concat(Facts["exported"].AsObject()).Where(one => one.Value is not null);
        var standings = await Task.WhenAll(
            credentials.Select(async one => $"{one.Key}: {await Issuer.StandingAsync((string)one.Value)}"));
        var notValid = standings.Where(one => !one.EndsWith("VALID", StringComparison.Ordinal));
        return [.. notValid.Order(StringComparer.Ordinal)];
    }
}
