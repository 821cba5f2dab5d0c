using System.Text.Json.Nodes;
using Issuant.Formats.Dids;
using Issuant.Formats.Jose;

namespace Issuant.Formats.Verification;

/// <summary>The keys in another issuer's documents. A key of a kind that is not verified here is passed over.</summary>
internal static class KeyDocuments
{
    public const int MaxKeys = 100;

    /// <summary>Only the methods that the DID allows to make assertions.</summary>
    public static IssuerKeys OfDid(string did, JsonObject document)
    {
        if (document.Text("id") != did)
            throw new FormatException("The DID document is another DID's.");

        string? Absolute(string? id) => id is ['#', ..] ? did + id : id;
        JsonObject[] methods = [.. Listed(document["verificationMethod"]).OfType<JsonObject>()];
        return Usable(did, Listed(document["assertionMethod"])
            .Select(entry => entry as JsonObject ?? Array.Find(methods, method => Absolute(method.Text("id")) == Absolute(entry.AsText())))
            .OfType<JsonObject>()
            .Select(method => Key(method.Text("id"), () => method.Text("publicKeyMultibase") is { } key ? KeyDid.Resolve($"did:key:{key}") : PublicJwk.Parse(method["publicKeyJwk"]))));
    }

    public static IssuerKeys OfKeySet(string issuer, JsonNode? keySet) =>
        Usable(issuer, Listed((keySet as JsonObject)?["keys"]).OfType<JsonObject>().Select(jwk => Key(jwk.Text("kid"), () => PublicJwk.Parse(jwk))));

    private static JsonArray Listed(JsonNode? node) =>
        (node as JsonArray ?? []) is { Count: <= MaxKeys } list ? list : throw new FormatException($"It lists more than {MaxKeys} keys.");

    private static IssuerKeys Usable(string issuer, IEnumerable<IssuerKey?> keys) =>
        keys.OfType<IssuerKey>().ToArray() is { Length: > 0 } usable ? new(issuer, usable) : throw new FormatException("It lists no P-256 or Ed25519 key for signing credentials.");

    private static IssuerKey? Key(string? kid, Func<PublicJwk> read)
    {
        try
        {
            return new(kid, read());
        }
        catch (FormatException)
        {
            return null;
        }
    }
}
