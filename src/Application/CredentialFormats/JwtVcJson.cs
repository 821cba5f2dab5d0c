using System.Globalization;
using System.Text.Json.Nodes;
using Issuant.Application.Signing;
using Issuant.Application.StatusLists;
using Issuant.Formats;
using Issuant.Formats.Dids;
using Issuant.Formats.Jose;

namespace Issuant.Application.CredentialFormats;

/// <summary>A W3C credential (data model 1.1) as a JWT (OpenID4VCI appendix A.1.1). It shows all its claims or none.</summary>
internal sealed class JwtVcJson(PublicUrls urls) : ICredentialFormat
{
    public const string Id = "jwt_vc_json";
    private const string BaseType = "VerifiableCredential";

    public string Name => Id;

    public string OldName => Id;

    public string? ClaimsRoot => "credentialSubject";

    public static string Moment(DateTimeOffset time) => time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    public KeyValuePair<string, JsonNode?> Identify(string typeCode) => new("credential_definition", new JsonObject { ["type"] = new JsonArray(BaseType, typeCode) });

    public string? TypeCodeIn(JsonObject request) =>
        ((request["credential_definition"] as JsonObject)?["type"] as JsonArray)?.Select(type => type.AsText()).Where(type => type is not BaseType).ToArray() is [var code] ? code : null;

    public string Sign(Unsigned credential, Signer signer)
    {
        // The subject's DID is how this format binds a key. Our own DID for the person names none, and would link every copy.
        var subject = credential.Holder is { Key: { } key } holder && holder.Did.StartsWith(urls.BeneficiaryDidPrefix, StringComparison.Ordinal)
            ? KeyDid.WithoutFragment(holder.Kid ?? KeyDid.DidJwk(key))
            : credential.Holder.Did;
        var (id, claims) = ($"urn:uuid:{Guid.NewGuid()}", credential.Claims.DeepClone().AsObject());
        // The subject's own id takes that name.
        if (claims.Remove("id", out var recordId))
            claims.TryAdd("recordId", recordId);
        claims["id"] = subject;
        // In data model 1.1, issuanceDate is when a credential becomes valid, and nbf repeats it (§6.3.1).
        var validFrom = credential.NotBefore > credential.IssuedAt ? credential.NotBefore.Value : credential.IssuedAt;

        return Jwt.Sign(signer.Key, signer.Header("JWT"), new JsonObject
        {
            ["iss"] = urls.Did,
            ["sub"] = subject,
            ["jti"] = id,
            ["nbf"] = validFrom.ToUnixTimeSeconds(),
            ["exp"] = credential.ExpiresAt.ToUnixTimeSeconds(),
            ["vc"] = new JsonObject
            {
                ["@context"] = new JsonArray("https://www.w3.org/2018/credentials/v1", "https://www.w3.org/ns/credentials/status/v1"),
                ["id"] = id,
                ["type"] = new JsonArray(BaseType, credential.Type.Code),
                ["issuer"] = urls.Did,
                ["issuanceDate"] = Moment(validFrom),
                ["expirationDate"] = Moment(credential.ExpiresAt),
                ["credentialSubject"] = claims,
                ["credentialStatus"] = new JsonArray([.. BitstringLists.Purposes.Keys.Select(purpose => Entry(credential, purpose))]),
            },
        });
    }

    private JsonObject Entry(Unsigned credential, string purpose)
    {
        var (list, index) = ($"{urls.StatusList(credential.ListId)}/{purpose}", credential.Index.ToString(CultureInfo.InvariantCulture));
        return new() { ["id"] = $"{list}#{index}", ["type"] = "BitstringStatusListEntry", ["statusPurpose"] = purpose, ["statusListIndex"] = index, ["statusListCredential"] = list };
    }
}
