using System.Text.Json.Nodes;

namespace Issuant.Tests.Support;

/// <summary>Reads GraphQL answers.</summary>
internal static class Answers
{
    public const string NotAuthorized = "AUTH_NOT_AUTHORIZED";

    public static string[] ErrorCodes(this Reply reply) =>
        [.. (reply.Json["errors"]?.AsArray() ?? []).Select(error => (string)error["extensions"]?["code"]).Distinct()];

    public static string[] Each(this JsonNode list, string member) => [.. list.AsArray().Select(item => (string)item[member])];
}
