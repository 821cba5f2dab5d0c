using System.Diagnostics;
using System.Text.Json;
using Issuant.Api.GraphQL;
using Issuant.Tests.Support;

namespace Issuant.Tests.GraphQL;

public sealed class QueryTests
{
    [Theory]
    [InlineData("credentials")]
    [InlineData("offers")]
    public async Task Pages_give_each_item_once_newest_first_with_the_whole_count(string list)
    {
        var (issuer, person) = (await TestCluster.SharedAsync(), Samples.NewId());
        var (issued, seen, after) = (new List<string>(), new List<string>(), (string)null);
        for (var i = 0; i < 5; i++)
        {
            var record = Samples.Entitlement().With("partner_id.id", person);
            await issuer.IssueAsync(record);
            issued.Insert(0, record.Code());
        }

        foreach (var more in new[] { true, true, false })
        {
            var page = await issuer.GraphQLAsync(
                $$"""query($after: String) { {{list}}(subjectId: "{{person}}", first: 2, after: $after) { totalCount nodes { recordKey } pageInfo { hasNextPage endCursor } } }""", new { after });
            Assert.Equal((5, more), ((int)page["totalCount"], (bool)page["pageInfo"]["hasNextPage"]));
            seen.AddRange(page["nodes"].Each("recordKey"));
            after = (string)page["pageInfo"]["endCursor"];
        }

        Assert.Equal(issued, seen);
    }

    [Fact]
    public async Task Filters_narrow_a_list_and_combine()
    {
        var (issuer, kept) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        var (revoked, offered) = (kept.With("code", $"{kept.Code()}-R"), kept.With("code", $"{kept.Code()}-O"));
        var pseudonym = (await issuer.CredentialAsync((await issuer.IssueAsync(kept)).Id, "pseudonym"))["pseudonym"];
        (await issuer.OrderAsync("revoke", (await issuer.IssueAsync(revoked)).Id)).Accepted();
        await issuer.OfferForAsync(offered);
        async Task<string[]> Keys(string list) => (await issuer.GraphQLAsync($"{{ {list} {{ nodes {{ recordKey }} }} }}"))["nodes"].Each("recordKey");

        Assert.Equal([revoked.Code(), kept.Code()], await Keys($"""credentials(pseudonym: "{pseudonym}")"""));
        Assert.Equal([kept.Code()], await Keys($"""credentials(subjectId: "{kept.SubjectId()}", state: VALID)"""));
        Assert.Equal([revoked.Code()], await Keys($"""credentials(subjectId: "{kept.SubjectId()}", state: REVOKED)"""));
        Assert.Equal([kept.Code()], await Keys($"""credentials(credentialType: "EntitlementCredential", recordKey: "{kept.Code()}")"""));
        Assert.Equal([offered.Code()], await Keys($"""offers(pseudonym: "{pseudonym}", state: PENDING)"""));
        Assert.Empty(await Keys($"""offers(pseudonym: "{pseudonym}", state: EXPIRED)"""));
        Assert.Empty(await Keys("""offers(subjectId: "nobody")"""));
        Assert.Empty(await Keys("""offers(pseudonym: "nobody")"""));
    }

    [Fact]
    public async Task Refusals_are_typed_and_coded()
    {
        var issuer = await TestCluster.SharedAsync();
        var id = (await issuer.IssueAsync(Samples.Entitlement())).Id;
        async Task<string> Refusal(string order, string credentialId, string reason) =>
            (await issuer.OrderAsync(order, credentialId, reason))["errors"][0] is var error ? $"{error["__typename"]} {error["code"]}" : null;

        Assert.Equal("RuleError NOT_SUSPENDED", await Refusal("reinstate", id, ""));
        Assert.Equal("NotFoundError NOT_FOUND", await Refusal("revoke", "no\0id", ""));
        Assert.Equal("InvalidInputError INVALID_INPUT", await Refusal("revoke", id, "a\0b"));
        Assert.Equal("InvalidInputError INVALID_INPUT", await Refusal("revoke", id, new string('a', 2001)));
        Assert.Equal("VALID", (string)(await issuer.CredentialAsync(id))["state"]);
    }

    [Fact]
    public async Task A_dashboard_of_100_credentials_with_every_field_takes_a_few_statements()
    {
        var issuer = await TestCluster.SharedAsync();
        await Parallel.ForAsync(0, 100, async (_, _) => await issuer.IssueAsync(Samples.Entitlement()));
        var query = $$"""
            { credentials(first: 100) { totalCount pageInfo { hasNextPage endCursor }
                nodes { {{await Introspection.LeavesAsync(issuer, "Credential")}} offer { {{await Introspection.LeavesAsync(issuer, "Offer")}} } } } }
            """;
        using var trace = new Activity("dashboard").Start();
        var statements = 0;
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name is "Npgsql" or "Microsoft.AspNetCore",
            Sample = (ref options) => options.Parent.TraceId == trace.TraceId ? ActivitySamplingResult.AllData : ActivitySamplingResult.None,
            ActivityStopped = activity => Interlocked.Add(ref statements, activity.TraceId == trace.TraceId && activity.Source.Name is "Npgsql" ? 1 : 0),
        };
        ActivitySource.AddActivityListener(listener);

        var reply = await issuer.SendAsync("POST", "/graphql", JsonSerializer.Serialize(new { query }), bearer: TestIssuer.AdminKey, headers: ("traceparent", trace.Id));

        Assert.Empty(reply.ErrorCodes());
        Assert.Equal(100, reply.Json["data"]["credentials"]["nodes"].AsArray().Count);
        // One by one, the people, records and offers would take 300.
        Assert.InRange(statements, 2, 40);
    }

    public static TheoryData<string, string> OverALimit => new()
    {
        { "depth", $"{{ offer(id: \"x\") {{ {string.Concat(Enumerable.Repeat("credential { offer { ", GraphQLServices.MaxDepth / 2))} id {new string('}', GraphQLServices.MaxDepth)} }} }}" },
        { "cost", $"{{ {string.Concat(Enumerable.Range(0, 30).Select(i => $"a{i}: credentials(first: 100) {{ nodes {{ claims reason recordKey }} }} "))} }}" },
        { "maximum allowed items", "{ credentials(first: 101) { totalCount } }" },
        { "maximum allowed items", "{ apiKeys(first: 101) { totalCount } }" },
    };

    [Theory]
    [MemberData(nameof(OverALimit))]
    public async Task A_query_over_a_limit_is_refused_and_told_which(string limit, string query)
    {
        var reply = await (await TestCluster.SharedAsync()).TryGraphQLAsync(query);

        Assert.Contains(limit, string.Join(' ', reply.Json["errors"].Each("message")), StringComparison.OrdinalIgnoreCase);
        Assert.DoesNotContain(reply.Json["data"]?.AsObject() ?? [], field => field.Value is not null);
    }

    [Theory]
    [InlineData("""[{"query":"{__typename}"},{"query":"{__typename}"}]""")]
    [InlineData("""{"query":"query($id: ID!) { offer(id: $id) { id } }","variables":[{"id":"a"},{"id":"b"}]}""")]
    [InlineData("""{"query":""")]
    [InlineData("""{"query":7}""")]
    [InlineData("""{"query":"query($id: String!) { wallet(subjectId: $id) { did } }","variables":{"id":"\ud800"}}""")]
    [InlineData("[]")]
    [InlineData("")]
    public async Task A_batch_or_a_malformed_body_is_refused(string body)
    {
        var reply = await (await TestCluster.SharedAsync()).SendAsync("POST", "/graphql", body, bearer: TestIssuer.AdminKey);

        Assert.True(reply.Status is 400, $"{reply.Status} {reply.Text}");
    }

    [Fact]
    public async Task A_body_over_the_limit_is_refused_and_told_the_limit()
    {
        var reply = await (await TestCluster.SharedAsync()).TryGraphQLAsync("{ __typename }" + new string(' ', GraphQLServices.MaxBodyBytes));

        Assert.Equal((413, "The body must be at most 524288 bytes."), (reply.Status, (string)reply.Json["detail"]));
    }

    [Fact]
    public async Task A_chunked_body_over_the_limit_is_refused_too()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true });
        var body = JsonSerializer.Serialize(new { query = "{ __typename }" + new string(' ', GraphQLServices.MaxBodyBytes) });

        var reply = await issuer.SendAsync("POST", "/graphql", body, bearer: TestIssuer.AdminKey, headers: ("Transfer-Encoding", "chunked"));

        Assert.True(reply.Status is 400 or 413 && reply.Text.Contains("size", StringComparison.OrdinalIgnoreCase), $"{reply.Status} {reply.Text}");
    }

    [Theory]
    [InlineData("""{ credentials(after: "nonsense") { totalCount } }""", true)]
    [InlineData("""{ offers(after: "\u0000") { totalCount } }""", true)]
    [InlineData("""{ apiKeys(after: "nonsense!") { nodes { id } } }""", true)]
    [InlineData("""{ apiKeys(after: "LTU=") { nodes { id } } }""", false)] // A position before the first.
    [InlineData("{ credentials(first: -1) { nodes { id } } }", true)]
    [InlineData("{ apiKeys(first: -1) { nodes { id } } }", true)]
    [InlineData("{ credentials(first: 0) { totalCount nodes { id } } }", false)]
    [InlineData("{ apiKeys(first: 0) { totalCount nodes { id } } }", false)]
    [InlineData("{ offers(first: null, after: null) { nodes { id } } }", false)]
    [InlineData("""{ offers(credentialType: "a\u0000") { totalCount } }""", true)]
    [InlineData("""{ offers(recordKey: "a") { totalCount } }""", true)]
    [InlineData("""{ offers(credentialType: "EntitlementCredential", recordKey: "\u0000", subjectId: "\u0000") { totalCount } }""", false)]
    [InlineData("""{ wallet(subjectId: "\u0000") { did } credential(id: "\u0000") { id } }""", false)]
    [InlineData("""mutation { createApiKey(input: {name: "\u0000", role: AUDITOR}) { key } }""", false)]
    [InlineData("""mutation { createOffer(input: {credentialType: "\u0000", recordKey: "\u0000"}) { offer { id } } }""", false)]
    public async Task An_odd_argument_is_no_fault(string query, bool refused)
    {
        var reply = await (await TestCluster.SharedAsync()).TryGraphQLAsync(query);

        Assert.True(reply.Status < 500 && refused == reply.Json["errors"] is not null, reply.Text);
        Assert.False(reply.ErrorCodes().Any(code => code is null or "INTERNAL" or "UNAVAILABLE"), reply.Text);
    }
}
