using System.Text.Json.Nodes;
using Issuant.Application.Grants;
using Issuant.Application.Offers;
using Issuant.Formats.Jose;
using Issuant.Tests.Support;

namespace Issuant.Tests.OpenId4Vci;

/// <summary>A wallet that uses DPoP.</summary>
internal sealed record BoundWallet(TestIssuer Issuer)
{
    public const string Form = "application/x-www-form-urlencoded";

    public PrivateKey Key { get; init; } = PrivateKey.Generate(Algorithms.ES256);

    public string Nonce { get; init; }

    public string Proof(string endpoint, string token = null, Action<JsonObject, JsonObject> bend = null)
    {
        var header = new JsonObject { ["typ"] = "dpop+jwt", ["jwk"] = Key.Public.ToJson() };
        var payload = new JsonObject
        {
            ["jti"] = $"{Guid.NewGuid()}",
            ["htm"] = "POST",
            ["htu"] = $"{Issuer.BaseUrl}{TestWallet.Routes}/{endpoint}",
            ["iat"] = Issuer.Clock.GetUtcNow().ToUnixTimeSeconds(),
            ["ath"] = token is null ? null : DpopProof.Hash(token),
            ["nonce"] = Nonce,
        };
        bend?.Invoke(header, payload);
        return Jwt.Sign(Key, header, payload);
    }

    public Task<Reply> FormAsync(string form, string proof = null) => Issuer.SendAsync("POST", $"{TestWallet.Routes}/token", form, Form, headers: ("DPoP", proof ?? Proof("token")));

    public async Task<Reply> RedeemAsync(JsonNode offer, string proof = null) =>
        await FormAsync($"grant_type={Uri.EscapeDataString(OfferSecrets.Grant)}&pre-authorized_code={await new TestWallet(Issuer).CodeAsync(offer)}", proof);

    public Task<Reply> RefreshAsync(JsonNode tokens) => FormAsync($"grant_type=refresh_token&refresh_token={tokens["refresh_token"]}");

    public async Task<Reply> RequestAsync(JsonNode tokens, string proof = null, string keyProof = null)
    {
        var token = (string)tokens["access_token"];
        keyProof ??= await new TestWallet(Issuer).ProofAsync();
        var body = new JsonObject { ["credential_configuration_id"] = (string)tokens["scope"], ["proofs"] = new JsonObject { ["jwt"] = new JsonArray(keyProof) } };
        return await Issuer.SendAsync("POST", $"{TestWallet.Routes}/credential", body.ToJsonString(), headers: [("Authorization", $"DPoP {token}"), ("DPoP", proof ?? Proof("credential", token))]);
    }

    public async Task<Held> HoldAsync(JsonNode tokens) => new(null, TestWallet.EncodedIn(await RequestAsync(tokens)));
}
