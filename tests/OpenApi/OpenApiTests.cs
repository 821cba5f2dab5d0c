using System.Text.Json.Nodes;
using Issuant.Api.OpenApi;
using Issuant.Tests.Access;
using Issuant.Tests.Support;
using Microsoft.OpenApi.Reader;

namespace Issuant.Tests.OpenApi;

public sealed class OpenApiTests
{
    // RuleTests holds that table to the routes that are mapped.
    [Fact]
    public async Task Every_route_is_described_with_the_roles_that_may_call_it()
    {
        var described = OperationsIn(await DocumentAsync(await TestCluster.SharedAsync()));

        Assert.Empty(WhoMayCall.Routes.Keys.Except(described.Keys).Select(route => $"{route} needs a line in src/Api/OpenApi/Operations.cs"));
        Assert.All(described, operation => Assert.Equal(
            WhoMayCall.Routes[operation.Key].Split(' ').Order(),
            (operation.Value["security"].AsArray().FirstOrDefault()?["apiKey"]?.AsArray().GetValues<string>() ?? WhoMayCall.Callers).Order()));
    }

    [Fact]
    public async Task Under_a_base_path_it_is_valid_OpenAPI_and_names_every_route_where_it_is_served()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { BasePath = "/api", Settings = { ["Issuant:MetricsKey"] = "a-metrics-key-for-tests-only" } });
        var document = await DocumentAsync(issuer);

        var (model, diagnostic) = OpenApiModelFactory.Parse(document.ToJsonString(), "json");

        Assert.Empty(diagnostic.Errors.Concat(diagnostic.Warnings));
        Assert.Equal("https://issuer.example", model.Servers.Single().Url);
        var ids = OperationsIn(document).Values.Select(operation => (string)operation["operationId"]).ToList();
        Assert.Distinct(ids);
        Assert.Empty(Operations.ByRoute.Values.Select(operation => operation.Id).Except(ids));
        Assert.Superset(new HashSet<string> { "/api/did.json", "/.well-known/jwt-vc-issuer/api", "/api/api/v1/records/{model}" }, model.Paths.Keys.ToHashSet());
        Assert.All(document.ToJsonString().Split("#/components/schemas/")[1..], rest => Assert.Contains(rest.Split('"')[0], model.Components.Schemas.Keys));
    }

    [Fact]
    public async Task Real_answers_have_the_members_and_types_that_it_describes()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        var (document, wallet) = (await DocumentAsync(issuer), new TestWallet(issuer));
        Task<Reply> CallAsync(string method, string url, JsonNode body = null) => issuer.SendAsync(method, url, body?.ToJsonString(), bearer: TestIssuer.AdminKey);
        JsonNode Check(string id, Reply reply)
        {
            var responses = OperationsIn(document).Values.Single(operation => (string)operation["operationId"] == id)["responses"];
            var content = (responses[$"{reply.Status}"] ?? responses[$"{reply.Status / 100}XX"])["content"];
            Assert.Empty(Differences(reply.Json, content[reply.Headers["Content-Type"].Split(';')[0]]["schema"], document, id));
            return reply.Json;
        }

        var offer = Check("postRecord", await issuer.PostRecordAsync(record))["offers"][0];
        Check("postRecord", await issuer.PostRecordAsync(record.Without("code")));
        Check("postRecords", await CallAsync("POST", "/api/v1/records/spp.entitlement/batch", new JsonObject { ["records"] = new JsonArray(Samples.Entitlement(), new JsonObject()) }));
        Check("describeModel", await CallAsync("GET", "/api/v1/records/spp.entitlement"));
        Check("createPortalLink", await CallAsync("POST", "/api/v1/portal-links", new JsonObject { ["subjectId"] = record.SubjectId() }));
        Check("graphql", await issuer.TryGraphQLAsync("{ __typename }"));
        Check("getOffer", await issuer.GetAsync(TestWallet.OfferUrl(offer)));
        Check("createNonce", await CallAsync("POST", $"{TestWallet.Routes}/nonce"));
        Check("redeemCode", await wallet.RedeemAsync("unknown"));
        var token = Check("redeemCode", await wallet.RedeemAsync(await wallet.CodeAsync(offer)));
        var credential = Check("collectCredential", await wallet.RequestAsync((string)token["access_token"]))["credentials"][0]["credential"];
        Check("verify", await CallAsync("POST", "/api/v1/verify", new JsonObject { ["presentation"] = (string)credential }));
        Check("verify", await CallAsync("POST", "/api/v1/verify", new JsonObject { ["presentation"] = "none" }));
        Check("getBundle", await CallAsync("GET", "/api/v1/verify/bundle"));
        var asked = Check("askForPresentation", await CallAsync("POST", "/api/v1/presentation-requests", new JsonObject { ["credentialType"] = "EntitlementCredential" }));
        Check("getPresentation", await CallAsync("GET", $"/api/v1/presentation-requests/{asked["id"]}"));
        Check("deleteRecord", await CallAsync("DELETE", $"/api/v1/records/spp.entitlement/{record.Code()}"));
    }

    private static async Task<JsonNode> DocumentAsync(TestIssuer issuer) => (await issuer.GetAsync("/openapi.json")).Ok();

    private static Dictionary<string, JsonNode> OperationsIn(JsonNode document) =>
        document["paths"].AsObject().SelectMany(path => path.Value.AsObject().Select(method => ($"{method.Key.ToUpperInvariant()} {path.Key}", method.Value))).ToDictionary();

    /// <summary>Stricter than JSON Schema: where a schema lists members, the answer may have no other.</summary>
    private static IEnumerable<string> Differences(JsonNode value, JsonNode schema, JsonNode document, string place)
    {
        schema = schema["$ref"] is { } reference ? document["components"]["schemas"][((string)reference).Split('/')[^1]] : schema;
        var kind = value?.GetValueKind().ToString().ToLowerInvariant() switch { "true" or "false" => "boolean", var other => other };
        return (value, schema["properties"]) switch
        {
            _ when kind != ((string)schema["type"]).Replace("integer", "number") => [$"{place} is a {kind}"],
            (JsonArray items, _) => items.SelectMany(item => Differences(item, schema["items"], document, $"{place}[]")),
            (JsonObject members, { } known) => members
                .SelectMany(member => known[member.Key] is { } inner ? Differences(member.Value, inner, document, $"{place}.{member.Key}") : [$"{place}.{member.Key} is not described"])
                .Concat((schema["required"]?.AsArray().GetValues<string>() ?? []).Where(name => !members.ContainsKey(name)).Select(name => $"{place}.{name} is missing")),
            _ => [],
        };
    }
}
