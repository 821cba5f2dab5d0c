using System.Text.Json;
using System.Text.Json.Nodes;

namespace Issuant.Tests.Support;

/// <summary>What a registry and an operator do.</summary>
internal static class Staff
{
    public static Task<Reply> PostRecordAsync(this TestIssuer issuer, JsonObject record, string model = "spp.entitlement", string key = TestIssuer.AdminKey) =>
        issuer.SendAsync("POST", $"/api/v1/records/{model}", record.ToJsonString(), bearer: key);

    /// <summary>Posts a record and gives its one open offer.</summary>
    public static async Task<JsonNode> OfferForAsync(this TestIssuer issuer, JsonObject record) =>
        Assert.Single((await issuer.PostRecordAsync(record)).Ok()["offers"].AsArray());

    public static async Task<Reply> TryGraphQLAsync(this TestIssuer issuer, string query, object variables = null, string key = TestIssuer.AdminKey) =>
        await issuer.SendAsync("POST", "/graphql", JsonSerializer.Serialize(new { query, variables }), bearer: key);

    /// <summary>The value of the query's one root field. Fails on any GraphQL error.</summary>
    public static async Task<JsonNode> GraphQLAsync(this TestIssuer issuer, string query, object variables = null, string key = TestIssuer.AdminKey)
    {
        var answer = (await issuer.TryGraphQLAsync(query, variables, key)).Ok();
        Assert.True(answer["errors"] is null, $"{answer["errors"]}\n{issuer.Log.Errors}");
        return answer["data"].AsObject().Single().Value;
    }

    /// <summary>Runs a mutation and gives its payload, with <c>errors { __typename code message }</c>.</summary>
    public static Task<JsonNode> MutateAsync(this TestIssuer issuer, string name, object input, string selection = "", string key = TestIssuer.AdminKey) => issuer.GraphQLAsync(
        $$"""mutation($input: {{char.ToUpperInvariant(name[0])}}{{name[1..]}}Input!) { {{name}}(input: $input) { {{selection}} errors { __typename ... on Error { code message } } } }""",
        new { input },
        key);

    public static JsonNode Accepted(this JsonNode payload)
    {
        Assert.True(payload["errors"] is null, payload["errors"]?.ToJsonString());
        return payload;
    }

    public static string RefusalCode(this JsonNode payload) => (string)payload["errors"]?[0]["code"];

    public static async Task<JsonNode> CreateOfferAsync(this TestIssuer issuer, string recordKey, bool txCode = false, string credentialType = "EntitlementCredential") =>
        (await issuer.MutateAsync("createOffer", new { credentialType, recordKey, txCode }, "offer { id uri uriByValue txCode }")).Accepted()["offer"];

    public static async Task<string> CreateApiKeyAsync(this TestIssuer issuer, string role) =>
        (string)(await issuer.MutateAsync("createApiKey", new { name = $"{role} desk", role }, "key")).Accepted()["key"];

    /// <param name="order">suspend, reinstate or revoke.</param>
    public static Task<JsonNode> OrderAsync(this TestIssuer issuer, string order, string credentialId, string reason = "A test.") =>
        issuer.MutateAsync($"{order}Credential", new { credentialId, reason }, "credential { state }");

    public static Task<JsonNode> OfferAsync(this TestIssuer issuer, string id, string selection = "state") =>
        issuer.GraphQLAsync($$"""query($id: ID!) { offer(id: $id) { {{selection}} } }""", new { id });

    public static Task<JsonNode> CredentialAsync(this TestIssuer issuer, string id, string selection = "state cause") =>
        issuer.GraphQLAsync($$"""query($id: ID!) { credential(id: $id) { {{selection}} } }""", new { id });
}
