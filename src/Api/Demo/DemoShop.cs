using System.Text.Json.Nodes;
using Issuant.Formats;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;
using Issuant.Formats.StatusLists;

namespace Issuant.Api.Demo;

/// <summary>Checks a presentation against the issuer's public documents alone.</summary>
internal sealed class DemoShop(HttpClient http)
{
    private static readonly string[] Statuses = ["valid", "revoked", "suspended", "unknown"];

    public async Task<(JsonObject Claims, string Status)> CheckAsync(string presentation)
    {
        var token = SdJwtToken.Parse(presentation);
        var methods = (await http.GetJsonAsync("/.well-known/did.json"))["verificationMethod"]!.AsArray();
        var key = PublicJwk.Parse(methods.Single(method => method!["id"].AsText() == token.Jwt.Header.Text("kid"))!["publicKeyJwk"]);

        var claims = token.Reveal();
        var reference = claims["status"]!["status_list"]!;
        var list = Jwt.Parse(await http.GetStringAsync($"{reference["uri"]}"));
        if (!token.Jwt.IsSignedBy(key) || !list.IsSignedBy(key))
            return (claims, "not signed by the issuer");

        return (claims, Statuses[StatusBits.Decode($"{list.Payload["status_list"]!["lst"]}", 2)[(int)reference["idx"]!]]);
    }
}
