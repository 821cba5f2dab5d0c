using System.Text.Json.Nodes;
using Issuant.Application.Statistics;
using Issuant.Tests.Support;

namespace Issuant.Tests.History;

public sealed class HistoryTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private TestIssuer Issuer => nodes.First;

    [Fact]
    public async Task Filters_find_the_same_as_reading_everything_across_blocks_and_pages()
    {
        var (key, times) = (await Issuer.CreateApiKeyAsync("REGISTRY"), new List<DateTimeOffset>());
        for (var round = 0; round < 4; round++)
        {
            // Each round's events lie on both sides of a block's edge.
            await Issuer.ScalarAsync<long>($"select setval('issuant.mt_events_sequence', (last_value / {Tallies.BlockSize} + 2) * {Tallies.BlockSize} - 2) from issuant.mt_events_sequence");
            (await Issuer.PostRecordAsync(Samples.Entitlement(), key: key)).Ok();
            (await Issuer.OrderAsync("revoke", (await Issuer.IssueAsync(Samples.Entitlement())).Id)).Accepted();
            times.Add(Issuer.Clock.GetUtcNow());
        }

        await Issuer.SettleAsync();
        var all = await ReadAsync("oldestFirst: true", 100);
        var actor = (string)all.First(node => (string)node["actorName"] is "REGISTRY desk")["actor"];
        (string Filter, Func<JsonNode, bool> Holds)[] filters =
        [
            ("""kinds: ["credential_revoked", "offer_created"]""", node => (string)node["kind"] is "credential_revoked" or "offer_created"),
            ($"actor: \"{actor}\"", node => (string)node["actor"] == actor),
            ($"from: {Times.Quoted(times[0])}, to: {Times.Quoted(times[2])}", node => (DateTimeOffset)node["at"] >= times[0] && (DateTimeOffset)node["at"] <= times[2]),
            ($"stream: \"{all[0]["stream"]}\", kinds: [\"type_defined\"]", node => (string)node["kind"] is "type_defined"),
        ];

        Assert.Equal(await Issuer.EventCountAsync(), all.Count);
        foreach (var (filter, holds) in filters)
        {
            long[] expected = [.. all.Where(holds).Select(Sequence)];
            Assert.NotEmpty(expected);
            Assert.Equal(expected, (await ReadAsync($"{filter}, oldestFirst: true", 2)).Select(Sequence));
            Assert.Equal(expected.Reverse(), (await ReadAsync(filter, 2)).Select(Sequence));
        }
    }

    [Fact]
    public async Task Timelines_hold_their_own_events_and_no_others()
    {
        var record = Samples.Entitlement();
        var held = await Issuer.IssueAsync(record);
        await Issuer.OfferForAsync(record.With("code", $"{record.Code()}-2"));
        (await Issuer.OrderAsync("suspend", held.Id, "Seen abroad")).Accepted();

        var credential = await Issuer.CredentialAsync(held.Id, "pseudonym provenance { recordId } history { nodes { kind reason } } offer { history { nodes { kind } } }");

        Assert.Equal(["offer_created", "offer_redeemed", "credential_issued", "credential_suspended"], credential["history"]["nodes"].Each("kind"));
        Assert.Equal([null, null, null, "Seen abroad"], credential["history"]["nodes"].Each("reason"));
        Assert.Equal(["offer_created", "offer_redeemed"], credential["offer"]["history"]["nodes"].Each("kind"));
        Assert.Equal(2, (await ReadAsync($"""pseudonym: "{credential["pseudonym"]}", kinds: ["offer_created"]""", 50)).Count);
        Assert.Single(await ReadAsync($"""recordId: "{credential["provenance"]["recordId"]}", kinds: ["offer_created"]""", 50));
        Assert.Single(await ReadAsync($"""credentialId: "{held.Id}", kinds: ["credential_suspended"]""", 50));
        Assert.Empty(await ReadAsync("credentialId: \"nothing\"", 50));
    }

    [Theory]
    [InlineData("""history(after: "x")""", "BAD_CURSOR")]
    [InlineData("""history(kinds: ["revoked"])""", "INVALID_INPUT")]
    [InlineData("""history(actor: "\u0000")""", "INVALID_INPUT")]
    [InlineData("""history(from: "2030-01-01T00:00:00Z", to: "2020-01-01T00:00:00Z")""", "INVALID_INPUT")]
    [InlineData("""statistics(by: HOUR, from: "2020-01-01T00:00:00Z")""", "INVALID_INPUT")]
    [InlineData("""statistics(to: "9999-12-31T23:59:59Z")""", "INVALID_INPUT")]
    [InlineData("""statistics(credentialType: "Nothing")""", "UNKNOWN_TYPE")]
    [InlineData("""credentials(state: VALID, asOf: "0001-01-01T00:00:00Z")""", "")]
    [InlineData("""offers(state: EXPIRED, asOf: "9999-12-31T23:59:59Z")""", "")]
    public async Task An_odd_argument_is_refused_by_name_or_answered(string call, string code) =>
        Assert.Equal(code, (await Issuer.TryGraphQLAsync($"{{ {call} {{ __typename }} }}")).ErrorCodes().SingleOrDefault(""));

    private static long Sequence(JsonNode node) => (long)node["sequence"];

    private async Task<List<JsonNode>> ReadAsync(string filter, int size)
    {
        var (events, after) = (new List<JsonNode>(), (string)null);
        do
        {
            var page = await nodes.Second.GraphQLAsync(
                $$"""query($after: String) { history({{filter}}, first: {{size}}, after: $after) { nodes { sequence kind stream at actor actorName } pageInfo { hasNextPage endCursor } } }""",
                new { after });
            events.AddRange(page["nodes"].AsArray());
            after = (bool)page["pageInfo"]["hasNextPage"] ? (string)page["pageInfo"]["endCursor"] : null;
        }
        while (after is not null);
        return events;
    }
}
