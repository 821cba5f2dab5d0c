using System.Text.Json.Nodes;
using Issuant.Application.CredentialFormats;
using Issuant.Formats.StatusLists;

namespace Issuant.Application.StatusLists;

/// <summary>A list's bits as W3C credentials, one for each purpose, with the same indexes.</summary>
internal static class BitstringLists
{
    /// <summary>With the Token Status List value that sets a bit.</summary>
    public static readonly SortedDictionary<string, int> Purposes = new(StringComparer.Ordinal) { ["revocation"] = 1, ["suspension"] = 2 };

    public static JsonObject Credential(string issuer, string url, string purpose, StatusBits bits, long issuedAt, long expiresAt) => new()
    {
        ["@context"] = new JsonArray("https://www.w3.org/ns/credentials/v2"),
        ["id"] = url,
        ["type"] = new JsonArray("VerifiableCredential", "BitstringStatusListCredential"),
        ["issuer"] = issuer,
        ["validFrom"] = JwtVcJson.Moment(DateTimeOffset.FromUnixTimeSeconds(issuedAt)),
        ["validUntil"] = JwtVcJson.Moment(DateTimeOffset.FromUnixTimeSeconds(expiresAt)),
        ["credentialSubject"] = new JsonObject
        {
            ["id"] = $"{url}#list",
            ["type"] = "BitstringStatusList",
            ["statusPurpose"] = purpose,
            ["encodedList"] = Encode(bits, Purposes[purpose]),
            ["ttl"] = StatusListPublisher.TtlSeconds * 1000,
        },
        ["iss"] = issuer,
        ["iat"] = issuedAt,
        ["exp"] = expiresAt,
    };

    private static string Encode(StatusBits bits, int value) => Bitstring.Encode(bits.Count, index => bits[index] == value);
}
