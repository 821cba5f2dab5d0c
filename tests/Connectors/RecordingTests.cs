using System.Text.Json.Nodes;
using Issuant.Tests.Browser;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Import;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;

namespace Issuant.Tests.Connectors;

public sealed class RecordingTests
{
    private const string Unpaid = "7-6af1-4598-abed-77ea";

    // The recorded cycle is January 2027.
    private static readonly DateTimeOffset InTheCycle = new(2027, 1, 10, 12, 0, 0, TimeSpan.Zero);

    [Fact]
    public async Task Both_generations_and_both_protocols_give_the_same_records()
    {
        var (from17, protocol17) = await RecordsAsync(is19: false);
        var (from19, protocol19) = await RecordsAsync(is19: true);

        Assert.Equal(("JSON-RPC", "JSON-2"), (protocol17, protocol19));
        Assert.Equal(from17, from19);
        Assert.Equal(4 + 1 + 4 + 5, from17.Length);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Only_the_unpaid_entitlements_of_people_who_are_not_disabled_are_texted_to_a_live_number(bool is19)
    {
        await using var sms = await SmsInbox.StartAsync();
        await using var server = await StandIn.StartAsync(new RecordedOdoo(is19).Answer);
        await using var issuer = await StartAsync(server, sms.Settings);

        await issuer.SyncAsync();

        var offers = await issuer.GraphQLAsync("{ offers { nodes { subjectName credentialType } } }");
        Assert.Equal(
            ["DALISAY, AMIHAN InKindEntitlementCredential", "PEÑA, JOSÉ EntitlementCredential"],
            offers["nodes"].AsArray().Select(offer => $"{offer["subjectName"]} {offer["credentialType"]}").Order());
        await Eventually.TrueAsync(async () => await issuer.CountAsync("SENT") == 2);
        Assert.Equal((1, 1, 0), (sms.To("+639175550101").Length, sms.To("+639175550102").Length, sms.To("+639175550103").Length));
    }

    [Fact]
    public async Task A_page_that_Odoo_19_gave_is_stored_and_posting_it_as_it_came_changes_nothing()
    {
        var odoo = new RecordedOdoo(is19: true);
        odoo.Tables["spp.entitlement"].Clear();
        odoo.Add("g2p.entitlement", RecordedOdoo.PageFrom19());
        odoo.Tables["res.partner"][0]["id"] = 12;
        odoo.Tables["res.partner"][2]["id"] = 13;
        odoo.Tables["spp.program"][0]["id"] = 3;
        odoo.Tables["spp.cycle"][0]["id"] = 3;
        await using var server = await StandIn.StartAsync(odoo.Answer);
        await using var issuer = await StartAsync(server);

        Assert.Contains("spp.entitlement: 2 new, 0 changed, 0 unchanged, 0 refused, 0 hidden, 0 deleted; 1 offered", await issuer.SyncAsync());

        Assert.Equal("""{"value":120.5,"currency":"USD"}""", (await issuer.CollectAsync("6-412d-4613-b1c7-9717")).Claims["amount"].ToJsonString());
        foreach (var row in RecordedOdoo.PageFrom19().AsArray())
            Assert.False((bool)(await issuer.PostRecordAsync(row.AsObject())).Ok()["changed"]);
    }

    [Fact]
    public async Task One_entitlement_by_connector_post_CSV_and_XLSX_is_one_unchanged_record()
    {
        var odoo = new RecordedOdoo(is19: false);
        await using var server = await StandIn.StartAsync(odoo.Answer);
        await using var issuer = await StartAsync(server);
        await issuer.SyncAsync();
        var credential = await issuer.CollectAsync(Unpaid);
        var events = await issuer.EventCountAsync();

        foreach (var row in odoo.Tables["g2p.entitlement"])
            Assert.False((bool)(await issuer.PostRecordAsync(row, "g2p.entitlement")).Ok()["changed"]);
        foreach (var file in new[] { "openspp17-entitlements.csv", "openspp17-entitlements.xlsx" })
        {
            var ran = await issuer.ImportAsync(RecordedOdoo.Sample(file), "g2p.entitlement", "--time-zone", "Asia/Manila");
            Assert.Equal("new 0, changed 0, unchanged 4, offered 0, revoked 0, refused 0", ran.Output);
        }

        Assert.Contains("g2p.entitlement: 0 new, 0 changed, 4 unchanged", await issuer.SweepAsync());
        Assert.Equal((events, "VALID"), (await issuer.EventCountAsync(), await issuer.StandingAsync(credential)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_recorded_errors_tell_a_hidden_row_from_a_deleted_one_and_a_wrong_key_from_both(bool is19)
    {
        var odoo = new RecordedOdoo(is19);
        await using var server = await StandIn.StartAsync(odoo.Answer);
        await using var issuer = await StartAsync(server);
        await issuer.SyncAsync();
        var hidden = await issuer.CollectAsync("1", "ProgramMembershipCredential");
        var deleted = await issuer.CollectAsync("2", "ProgramMembershipCredential");
        var memberships = odoo.NameOf("g2p.program_membership");
        odoo.Hidden.Add((memberships, 1));
        odoo.Tables[memberships].RemoveAt(1);

        Assert.Contains("1 hidden, 1 deleted", await issuer.SweepAsync());

        Assert.Equal(("VALID", "REVOKED RECORD_DELETED"), (await issuer.StandingAsync(hidden), await issuer.StandingAsync(deleted)));
        Assert.Contains("The key may have expired", (await issuer.DoctorAsync(new() { ["Issuant:Registry:Key"] = "an-old-key" })).Said);
        await issuer.AssertNowhereAsync("top-secret", "Administrator", RecordedOdoo.Key);
    }

    [Fact]
    public async Task Doctor_names_a_field_that_would_end_a_credential_and_that_the_registry_lacks()
    {
        var odoo = new RecordedOdoo(is19: true);
        await using var server = await StandIn.StartAsync(odoo.Answer);
        await using var issuer = await StartAsync(server);
        Assert.DoesNotContain("no field cycle_id.state", (await issuer.DoctorAsync()).Said);

        odoo.Tables["spp.cycle"][0].Remove("state");

        Assert.Contains("no field cycle_id.state in spp.entitlement", (await issuer.DoctorAsync()).Said);
    }

    [Fact]
    public async Task A_persons_rows_show_in_subject_access_and_go_for_good_in_an_erasure()
    {
        await using var server = await StandIn.StartAsync(new RecordedOdoo(is19: true).Answer);
        await using var issuer = await StartAsync(server);
        Task<long> RowsAsync() => issuer.ScalarAsync<long>("select count(*) from vault.registry_rows");
        await issuer.SyncAsync();
        var before = await RowsAsync();
        var held = (await issuer.GraphQLAsync("""{ subjectAccess(subjectId: "8") { document } }"""))["document"];
        Assert.Equal(
            ["res.partner", "spp.entitlement", "spp.program.membership"],
            held["registryRows"].AsArray().Select(row => (string)row["model"]).Order());

        (await issuer.MutateAsync("eraseSubject", new { subjectId = "8" })).Accepted();
        await issuer.SweepAsync();

        Assert.Equal(before - 3, await RowsAsync());
        Assert.Null(await issuer.GraphQLAsync("""{ wallet(subjectId: "8") { subjectId } }"""));
    }

    [Fact]
    public async Task An_operator_chooses_offers_approves_deletions_and_finds_refused_rows_in_a_browser()
    {
        var odoo = new RecordedOdoo(is19: true);
        var cash = odoo.Tables["spp.entitlement"];
        odoo.Add("g2p.cycle", JsonNode.Parse("""[{ "id": 2, "name": "<b>Typhoon</b> top-up", "state": "approved", "write_date": "2026-12-21 17:41:52" }]"""));
        for (var id = 100; id < 220; id++)
            cash.Add(cash[0].DeepClone().AsObject().With("id", id).With("code", $"E-{id}").With("cycle_id", new JsonArray(2, "Top-up")));
        cash[2]["state"] = "on_hold";
        await using var server = await StandIn.StartAsync(odoo.Answer);
        await using var issuer = await StartAsync(server);

        var options = new { baseUrl = issuer.BaseUrl, key = TestIssuer.AdminKey };
        await Chromium.RunAsync("registry.mjs", options, async (question, _) =>
        {
            Assert.Equal("delete", question);
            await Eventually.TrueAsync(async () => await issuer.OpenOffersAsync() == 120);
            return cash.RemoveAll(row => (int)row["id"] >= 100);
        });

        Assert.Equal(0, await issuer.OpenOffersAsync());
        Assert.Equal(120, (int)(await issuer.GraphQLAsync("{ offers { totalCount } }"))["totalCount"]);
    }

    private static Task<TestIssuer> StartAsync(StandIn server, Dictionary<string, string> more = null) => TestIssuer.StartAsync(new()
    {
        OnSocket = true,
        Now = InTheCycle,
        Settings = Following.Settings(server.Url, "registry", RecordedOdoo.Key).Concat(more ?? []).ToDictionary(),
    });

    private static async Task<(string[] Records, string Protocol)> RecordsAsync(bool is19)
    {
        await using var server = await StandIn.StartAsync(new RecordedOdoo(is19).Answer);
        await using var issuer = await StartAsync(server);
        await issuer.SyncAsync();

        var records = await issuer.GraphQLAsync("{ records { nodes { model key fields } } }");
        var protocol = (string)(await issuer.RegistryAsync("protocol"))["protocol"];
        return ([.. records["nodes"].AsArray().Select(record => record.ToJsonString()).Order()], protocol);
    }
}
