using Issuant.Tests.GraphQL;
using Issuant.Tests.Support;
using Microsoft.Extensions.Hosting;

namespace Issuant.Tests.Access;

public sealed class CallerTests
{
    [Fact]
    public async Task An_auditor_asking_for_every_field_gets_nothing_personal_and_nothing_that_redeems()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        var held = await issuer.IssueAsync(record);
        (await issuer.OrderAsync("suspend", held.Id, "Seen abroad")).Accepted();
        var offer = await issuer.CreateOfferAsync(record.Code(), txCode: true);
        var query = $$"""
            { credential(id: "{{held.Id}}") { {{await Introspection.LeavesAsync(issuer, "Credential")}} }
              offer(id: "{{offer["id"]}}") { {{await Introspection.LeavesAsync(issuer, "Offer")}} } }
            """;

        var byOperator = await issuer.TryGraphQLAsync(query, key: await issuer.CreateApiKeyAsync("OPERATOR"));
        var byAuditor = await issuer.TryGraphQLAsync(query, key: await issuer.CreateApiKeyAsync("AUDITOR"));

        Assert.Equal("SUSPENDED", (string)byAuditor.Json["data"]["credential"]["state"]);
        Assert.Equal([Answers.NotAuthorized], byAuditor.ErrorCodes());
        foreach (var secret in new[] { "beneficiaryName", record.Code(), $"\"{record.SubjectId()}\"", "Seen abroad", "credential_offer", $"\"{offer["txCode"]}\"" })
        {
            Assert.Contains(secret, byOperator.Text);
            Assert.DoesNotContain(secret, byAuditor.Text);
        }
    }

    [Theory]
    [InlineData("""credentials(subjectId: "42")""")]
    [InlineData("""offers(subjectId: "42")""")]
    [InlineData("""credentials(credentialType: "EntitlementCredential", recordKey: "ENT-0001")""")]
    [InlineData("""offers(credentialType: "EntitlementCredential", recordKey: "ENT-0001")""")]
    public async Task An_auditor_cannot_learn_whose_pseudonym_is_whose_by_filtering(string list)
    {
        var issuer = await TestCluster.SharedAsync();

        var reply = await issuer.TryGraphQLAsync($"{{ {list} {{ totalCount }} }}", key: await issuer.CreateApiKeyAsync("AUDITOR"));

        Assert.Equal([Answers.NotAuthorized], reply.ErrorCodes());
    }

    [Fact]
    public async Task An_auditors_command_is_not_carried_out()
    {
        var issuer = await TestCluster.SharedAsync();
        var held = await issuer.IssueAsync(Samples.Entitlement());

        var reply = await issuer.TryGraphQLAsync($$"""mutation { revokeCredential(input: {credentialId: "{{held.Id}}"}) { __typename } }""", key: await issuer.CreateApiKeyAsync("AUDITOR"));

        Assert.Equal([Answers.NotAuthorized], reply.ErrorCodes());
        Assert.Equal(Status.Valid, await issuer.StatusOfAsync(held));
    }

    [Fact]
    public async Task A_key_works_and_stops_at_once_on_another_node()
    {
        var issuer = await TestCluster.SharedAsync();
        await using var other = await issuer.AnotherNodeAsync();
        var created = (await issuer.MutateAsync("createApiKey", new { name = "Registry", role = "REGISTRY" }, "key apiKey { id }")).Accepted();
        (await other.PostRecordAsync(Samples.Entitlement(), key: (string)created["key"])).Ok();

        (await issuer.MutateAsync("revokeApiKey", new { id = (string)created["apiKey"]["id"] })).Accepted();

        Assert.Equal(401, (await other.PostRecordAsync(Samples.Entitlement(), key: (string)created["key"])).Status);
    }

    [Fact]
    public async Task In_production_any_key_may_introspect_and_nobody_without_one()
    {
        var issuer = await TestCluster.SharedAsync();
        Assert.True(issuer.Service<IHostEnvironment>().IsProduction());

        foreach (var role in WhoMayCall.Callers.Except([WhoMayCall.NoKey]))
            Assert.Contains("Wallet", (await issuer.GraphQLAsync(Introspection.Standard, key: await issuer.CreateApiKeyAsync(role)))["types"].Each("name"));
        foreach (var key in new[] { null, "", "isk_unknown" })
            Assert.Equal(401, (await issuer.TryGraphQLAsync(Introspection.Standard, key: key)).Status);
    }

    [Theory]
    [InlineData("/graphql", "text/html")]
    [InlineData("/graphql/index.html", "text/html")]
    [InlineData("/graphql?sdl", "*/*")]
    [InlineData("/graphql/schema.graphql", "*/*")]
    [InlineData("/graphql?query=%7B__typename%7D", "application/json")]
    public async Task There_is_no_IDE_no_schema_file_and_no_query_by_GET(string url, string accept)
    {
        var reply = await (await TestCluster.SharedAsync()).SendAsync("GET", url, bearer: TestIssuer.AdminKey, headers: ("Accept", accept));

        Assert.InRange(reply.Status, 404, 405);
    }
}
