using System.Text.Json.Nodes;
using Issuant.Application.Statistics;
using Issuant.Tests.History;
using Issuant.Tests.Support;

namespace Issuant.Tests.Statistics;

public sealed class StatisticsTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private const string Counts = "offered unredeemed redeemed issued suspended reinstated revoked revokedByCause { cause count }";

    [Fact]
    public async Task Each_event_is_counted_once_in_its_period_and_a_rebuild_gives_the_same()
    {
        var (issuer, cancellation) = (nodes.First, TestContext.Current.CancellationToken);
        var firstDay = Period.Day.StartOf(issuer.Clock.GetUtcNow()).AddDays(1);
        issuer.Clock.SetUtcNow(firstDay.AddHours(9));
        var (paid, late, uncollected) = (Samples.Entitlement(), Samples.Entitlement(), Samples.Entitlement());
        var held = await issuer.IssueAsync(Samples.Entitlement());
        await issuer.IssueAsync(paid);
        await issuer.OfferForAsync(Samples.Entitlement());
        var lateOffer = await issuer.OfferForAsync(late);
        await new TestWallet(issuer).TokenAsync(await issuer.OfferForAsync(uncollected));
        (await issuer.PostRecordAsync(uncollected.With("state", "cancelled"))).Ok();
        await issuer.SettleAsync();

        issuer.Clock.Advance(TimeSpan.FromDays(2));
        await new TestWallet(issuer).CollectAsync(lateOffer);
        foreach (var order in new[] { "suspend", "reinstate", "revoke" })
            (await nodes.Second.OrderAsync(order, held.Id)).Accepted();
        (await issuer.PostRecordAsync(paid.With("state", "cancelled"))).Ok();
        await nodes.RaceAsync(4, async (node, _) =>
        {
            await node.SettleAsync();
            return true;
        });

        var auditor = await issuer.CreateApiKeyAsync("AUDITOR");
        Task<JsonNode> Read(string arguments = "") => issuer.GraphQLAsync(
            $$"""{ statistics(from: {{Times.Quoted(firstDay)}} {{arguments}}) { total { {{Counts}} } periods(first: 1000) { nodes { start {{Counts}} } } byType { nodes { credentialType {{Counts}} } } } }""",
            key: auditor);
        var daily = await Read();

        Assert.Equal(["5 1 3 2 0 0 0", "0 0 0 0 0 0 0", "0 0 1 1 1 1 2"], daily["periods"]["nodes"].AsArray().Select(Row));
        Assert.Equal(firstDay, (DateTimeOffset)daily["periods"]["nodes"][0]["start"]);
        Assert.Equal("5 1 4 3 1 1 2", Row(daily["total"]));
        Assert.Equal("""[{"cause":"OPERATOR","count":1},{"cause":"CANCELLED","count":1}]""", daily["total"]["revokedByCause"].ToJsonString());
        Assert.Equal([("EntitlementCredential", "5 1 4 3 1 1 2")], daily["byType"]["nodes"].AsArray().Select(type => ((string)type["credentialType"], Row(type))));
        Assert.Equal("5 1 3 2 0 0 0", Row((await Read("by: HOUR"))["periods"]["nodes"][9]));
        Assert.Equal("5 1 4 3 1 1 2", Row((await Read("by: MONTH"))["total"]));
        Assert.Equal("0 0 0 0 0 0 0", Row((await Read("credentialType: \"RegistrantProfileCredential\""))["total"]));

        await issuer.ScalarAsync<int>("update history.tallies set events = events + 7");
        await issuer.Service<Tallies>().RebuildAsync(cancellation);
        Assert.Equal(daily.ToJsonString(), (await Read()).ToJsonString());
    }

    private static string Row(JsonNode counts) => string.Join(' ', Counts.Split(' ').Take(7).Select(name => counts[name]));
}
