using System.Text.Json.Nodes;
using Issuant.Application.Signing;
using Issuant.Application.Types;
using Issuant.Formats;
using Issuant.Formats.SdJwt;

namespace Issuant.Application.CredentialFormats;

internal sealed class SdJwtVc(PublicUrls urls) : ICredentialFormat
{
    public const string Id = "dc+sd-jwt";
    public const string OldId = "vc+sd-jwt";

    public string Name => Id;

    public string OldName => OldId;

    public string? ClaimsRoot => null;

    public KeyValuePair<string, JsonNode?> Identify(string typeCode) => new("vct", urls.Vct(typeCode));

    public string? TypeCodeIn(JsonObject request) => request.Text("vct") is { } vct && vct.StartsWith(urls.Vct(""), StringComparison.Ordinal) ? vct[urls.Vct("").Length..] : null;

    public string Sign(Unsigned credential, Signer signer)
    {
        var plaintext = new JsonObject
        {
            ["iss"] = urls.Did,
            ["vct"] = urls.Vct(credential.Type.Code),
            ["iat"] = credential.IssuedAt.ToUnixTimeSeconds(),
            ["exp"] = credential.ExpiresAt.ToUnixTimeSeconds(),
            ["status"] = new JsonObject { ["status_list"] = new JsonObject { ["idx"] = credential.Index, ["uri"] = urls.StatusList(credential.ListId) } },
        };
        if (credential.NotBefore is { } notBefore)
            plaintext["nbf"] = notBefore.ToUnixTimeSeconds();
        // A wallet finds its private key by the name that it gave. Some refuse a cnf that has both members.
        if (credential.Holder.Kid is { } kid)
            plaintext["cnf"] = new JsonObject { ["kid"] = kid };
        else if (credential.Holder.Key is { } key)
            plaintext["cnf"] = new JsonObject { ["jwk"] = key.ToJson() };

        var claims = credential.Claims.DeepClone().AsObject();
        claims["sub"] = credential.Holder.Did;
        return SdJwtIssuer.Issue(signer.Key, signer.Header(credential.AskedAs ?? Id), plaintext, claims, CompiledType.Of(credential.Type).Disclosure);
    }
}
