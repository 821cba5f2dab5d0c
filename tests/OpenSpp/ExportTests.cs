using System.Text.Json.Nodes;
using Issuant.Tests.Support;
using Issuant.Tests.Types;
using static Issuant.Tests.OpenSpp.OpenSppCalls;

namespace Issuant.Tests.OpenSpp;

/// <summary>Exports and answers that were recorded from a real OpenSPP, whose people are fictional.</summary>
public sealed class ExportTests
{
    [Theory]
    [InlineData("csv", "xlsx", "g2p.entitlement", "g2p.program_membership")]
    [InlineData("xlsx", "csv", "spp.entitlement", "spp.program.membership")]
    public async Task OpenSpps_own_exports_load_whole_and_alike(
        string first, string second, string entitlements, string memberships)
    {
        await using var node = new OpenSppNode();
        await node.InitializeAsync();
        var issuer = node.Issuer;
        async Task LoadsAsync(string name, string model, string counts)
        {
            var ran = (await node.LoadExportAsync(name, model)).Ok();
            Assert.Equal($"{counts}, revoked 0, refused 0", ran.Output);
            Assert.DoesNotContain("olumn", ran.Error);
        }

        await LoadsAsync($"registrants.{first}", "res.partner", "new 5, changed 0, unchanged 0, offered 0");
        await LoadsAsync("memberships.csv", memberships, "new 4, changed 0, unchanged 0, offered 0");
        await LoadsAsync($"entitlements.{first}", entitlements, "new 4, changed 0, unchanged 0, offered 2");
        await LoadsAsync($"registrants.{second}", "res.partner", "new 0, changed 0, unchanged 5, offered 0");
        await LoadsAsync($"entitlements.{second}", entitlements, "new 0, changed 0, unchanged 4, offered 0");

        Assert.Single(await node.TextsToAsync("+639175550101"));
        Assert.Single(await node.TextsToAsync("+639175550102"));
        Assert.Empty(await node.TextsToAsync("+639175550103"));
        Assert.Equal("0012-3456-7890", (string)(await issuer.IssueDirectlyAsync(Profile, 7)).Claims["nationalId"]);
        Assert.Null((await issuer.IssueDirectlyAsync(Profile, 8)).Claims["nationalId"]);
        foreach (var disabledArchivedOrHousehold in (string[])["9", "10", "11"])
        {
            var input = new { credentialType = Profile, recordKey = disabledArchivedOrHousehold };
            Assert.False((bool)(await issuer.PreviewAsync(input))["eligible"]);
        }
    }

    [Fact]
    public async Task An_export_after_the_recorded_answers_changes_no_claim_and_undoes_no_payment()
    {
        await using var node = new OpenSppNode();
        await node.InitializeAsync();
        var path = Path.Combine(Repository.Root, "tests", "Samples", "odoo", "openspp17-jsonrpc.json");
        var recorded = JsonNode.Parse(await File.ReadAllTextAsync(path, TestContext.Current.CancellationToken));
        var answers = recorded.AsArray().Where(call =>
            call["request"]["params"]["args"] is JsonArray { Count: > 4 } args
            && (string)args[4] is "search_read"
            && (string)args[3] is "g2p.entitlement" or "g2p.entitlement.inkind" or "g2p.program_membership"
            && call["response"]["result"] is not null);
        foreach (var call in answers)
        {
            foreach (var row in call["response"]["result"].AsArray())
                await node.Issuer.SendRecordAsync((string)call["request"]["params"]["args"][3], row.AsObject());
        }

        var held = await node.Issuer.IssueDirectlyAsync(Cash, "7-6af1-4598-abed-77ea");
        var ran = (await node.LoadExportAsync("entitlements.csv", "g2p.entitlement")).Ok();

        Assert.EndsWith("offered 0, revoked 0, refused 0", ran.Output);
        Assert.Contains("cannot be reached", ran.Error);
        Assert.Equal("VALID", await node.Issuer.StandingAsync(held.Id));
        Assert.Empty(await node.Issuer.OfferStatesAsync("g2p.entitlement", "6-412d-4613-b1c7-9717"));
        var inKind = await node.Issuer.OfferStatesAsync("g2p.entitlement.inkind", "5-bc8e-4836-b467-cfcf");
        Assert.Equal(["PENDING"], inKind);
    }

    [Fact]
    public async Task An_export_loaded_before_its_cycle_says_how_many_offers_wait()
    {
        await using var node = new OpenSppNode { Now = new(2026, 12, 23, 0, 0, 0, TimeSpan.Zero) };
        await node.InitializeAsync();

        var ran = (await node.LoadExportAsync("entitlements.xlsx", "g2p.entitlement")).Ok();

        Assert.Equal("new 4, changed 0, unchanged 0, offered 0, revoked 0, refused 0", ran.Output);
        Assert.Contains("first day, and are not counted: 3.", ran.Error);
    }
}
