using System.Text.Json.Nodes;
using Issuant.Tests.Support;

namespace Issuant.Tests.GraphQL;

internal static class Introspection
{
    /// <summary>What GraphQL tools ask for: everything, with type references nine deep.</summary>
    public const string Standard = """
        query { __schema {
          queryType { name } mutationType { name } subscriptionType { name }
          directives { name description locations args { ...Value } }
          types {
            kind name description
            fields(includeDeprecated: true) { name description args { ...Value } type { ...Ref } isDeprecated deprecationReason }
            inputFields { ...Value } interfaces { ...Ref } possibleTypes { ...Ref }
            enumValues(includeDeprecated: true) { name description isDeprecated deprecationReason } } } }
        fragment Value on __InputValue { name description type { ...Ref } defaultValue }
        fragment Ref on __Type { kind name ofType { kind name ofType { kind name ofType { kind name ofType { kind name ofType {
          kind name ofType { kind name ofType { kind name ofType { kind name ofType { kind name } } } } } } } } } }
        """;

    public static async Task<Dictionary<string, JsonNode>> TypesAsync(TestIssuer issuer) =>
        (await issuer.GraphQLAsync(Standard))["types"].AsArray().ToDictionary(type => (string)type["name"]);

    /// <summary>A selection of every scalar and enum field of a type.</summary>
    public static async Task<string> LeavesAsync(TestIssuer issuer, string type) =>
        string.Join(' ', (await TypesAsync(issuer))[type].All("fields").Where(field => (string)Named(field["type"])["kind"] is "SCALAR" or "ENUM").Select(field => field["name"]));

    public static IEnumerable<JsonNode> All(this JsonNode node, params string[] lists) => lists.SelectMany(list => node[list]?.AsArray() ?? []);

    public static string Spell(JsonNode type) => (string)type["kind"] switch
    {
        "NON_NULL" => $"{Spell(type["ofType"])}!",
        "LIST" => $"[{Spell(type["ofType"])}]",
        _ => (string)type["name"],
    };

    private static JsonNode Named(JsonNode type) => type["ofType"] is { } inner ? Named(inner) : type;
}
