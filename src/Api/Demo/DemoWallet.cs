using System.Text.Json.Nodes;
using System.Web;
using Issuant.Application.Offers;
using Issuant.Formats.Jose;

namespace Issuant.Api.Demo;

/// <summary>The steps that a phone's wallet takes, knowing nothing but the link.</summary>
internal sealed class DemoWallet(HttpClient http, TimeProvider clock)
{
    public async Task<string> CollectAsync(string link)
    {
        var offer = await http.GetJsonAsync(HttpUtility.ParseQueryString(new Uri(link).Query)["credential_offer_uri"]!);
        var issuer = await http.GetJsonAsync($"{offer["credential_issuer"]}/.well-known/openid-credential-issuer");
        var server = await http.GetJsonAsync($"{offer["credential_issuer"]}/.well-known/oauth-authorization-server");

        var token = await http.PostForJsonAsync($"{server["token_endpoint"]}", new FormUrlEncodedContent(
            [new("grant_type", OfferSecrets.Grant), new("pre-authorized_code", $"{offer["grants"]![OfferSecrets.Grant]!["pre-authorized_code"]}")]));
        var nonce = await http.PostForJsonAsync($"{issuer["nonce_endpoint"]}");

        using var key = PrivateKey.Generate(Algorithms.ES256);
        var proof = Jwt.Sign(
            key,
            new() { ["typ"] = "openid4vci-proof+jwt", ["jwk"] = key.Public.ToJson() },
            new() { ["aud"] = $"{offer["credential_issuer"]}", ["iat"] = clock.GetUtcNow().ToUnixTimeSeconds(), ["nonce"] = $"{nonce["c_nonce"]}" });
        var request = new JsonObject { ["credential_configuration_id"] = $"{offer["credential_configuration_ids"]![0]}", ["proofs"] = new JsonObject { ["jwt"] = new JsonArray(proof) } };

        var response = await http.PostForJsonAsync($"{issuer["credential_endpoint"]}", JsonContent.Create(request), $"{token["access_token"]}");
        return $"{response["credentials"]![0]!["credential"]}";
    }
}
