using System.Text.Json.Nodes;
using Issuant.Formats.Jose;

namespace Issuant.Formats.Verification;

internal static class JwtMembers
{
    /// <summary>RFC 7515 §4.1.9: a media type, in any case, whose "application/" may be left out.</summary>
    public static bool HasType(this Jwt jwt, string type) =>
        jwt.Header.Text("typ") is { } typ && (typ.Equals(type, StringComparison.OrdinalIgnoreCase) || typ.Equals($"application/{type}", StringComparison.OrdinalIgnoreCase));

    /// <summary>Null only if absent: a time that cannot be read must not pass for no limit.</summary>
    public static long? Time(this JsonObject claims, string name) =>
        claims.ContainsKey(name) ? claims.Seconds(name) ?? throw new RejectedException(Rejection.InvalidClaim, $"The claim {name} is not a time in seconds.") : null;

    public static int? AsWholeNumber(this JsonNode? node) => node is JsonValue value && value.TryGetValue(out int number) && number >= 0 ? number : null;

    public static void CheckAlgorithm(this Jwt jwt, string what)
    {
        if (jwt.Header.Text("alg") is not (Algorithms.ES256 or Algorithms.EdDSA or "Ed25519"))
            throw new RejectedException(Rejection.AlgorithmNotAllowed, $"The {what} is signed with neither ES256 nor EdDSA.");
    }
}
