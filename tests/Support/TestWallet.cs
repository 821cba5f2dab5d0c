using System.Text.Json.Nodes;
using System.Web;
using Issuant.Application.Offers;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;
using Issuant.Formats.StatusLists;

namespace Issuant.Tests.Support;

internal enum Status
{
    Valid,
    Revoked,
    Suspended,
}

internal sealed record Held(string Id, string Encoded)
{
    public JsonObject Claims => SdJwtToken.Parse(Encoded).Reveal();

    public string ListUri => (string)Claims["status"]["status_list"]["uri"];

    public int Index => (int)Claims["status"]["status_list"]["idx"];
}

/// <summary>A wallet whose every step can be taken alone, or bent.</summary>
internal sealed class TestWallet(TestIssuer issuer, PrivateKey key = null)
{
    public const string Routes = "/api/v1/openid4vci";

    public PrivateKey Key { get; } = key ?? PrivateKey.Generate(Algorithms.ES256);

    public static string OfferUrl(JsonNode offer) => HttpUtility.ParseQueryString(new Uri((string)offer["uri"]).Query)["credential_offer_uri"];

    public async Task<string> CodeAsync(JsonNode offer) => (string)(await issuer.GetAsync(OfferUrl(offer))).Ok()["grants"][OfferSecrets.Grant]["pre-authorized_code"];

    public Task<Reply> RedeemAsync(string code, string pin = null) =>
        FormAsync($"grant_type={Uri.EscapeDataString(OfferSecrets.Grant)}&pre-authorized_code={Uri.EscapeDataString(code)}{(pin is null ? "" : $"&tx_code={pin}")}");

    public Task<Reply> FormAsync(string form) => issuer.SendAsync("POST", $"{Routes}/token", form, "application/x-www-form-urlencoded");

    public async Task<string> TokenAsync(JsonNode offer) => (string)(await RedeemAsync(await CodeAsync(offer), (string)offer["txCode"])).Ok()["access_token"];

    public async Task<string> ProofAsync(Action<JsonObject, JsonObject> bend = null)
    {
        var header = new JsonObject { ["typ"] = "openid4vci-proof+jwt", ["jwk"] = Key.Public.ToJson() };
        var nonce = (string)(await issuer.SendAsync("POST", $"{Routes}/nonce")).Ok()["c_nonce"];
        var payload = new JsonObject { ["aud"] = issuer.BaseUrl, ["iat"] = issuer.Clock.GetUtcNow().ToUnixTimeSeconds(), ["nonce"] = nonce };
        bend?.Invoke(header, payload);
        return Jwt.Sign(Key, header, payload);
    }

    public Task<string> ProofByKidAsync(string kid) => ProofAsync((header, _) =>
    {
        header.Remove("jwk");
        header["kid"] = kid;
    });

    public async Task<Reply> RequestAsync(string token, string proof = null, string type = "EntitlementCredential")
    {
        var body = new JsonObject { ["credential_configuration_id"] = type, ["proofs"] = new JsonObject { ["jwt"] = new JsonArray(proof ?? await ProofAsync()) } };
        return await issuer.SendAsync("POST", $"{Routes}/credential", body.ToJsonString(), bearer: token);
    }

    public static string EncodedIn(Reply reply) => (string)reply.Ok()["credentials"][0]["credential"];

    public async Task<Held> CollectAsync(JsonNode offer, string type = "EntitlementCredential")
    {
        var encoded = EncodedIn(await RequestAsync(await TokenAsync(offer), type: type));
        return new((string)(await issuer.OfferAsync((string)offer["id"], "credential { id }"))["credential"]["id"], encoded);
    }
}

internal static class Shortcuts
{
    /// <summary>From an entitlement to its credential in a new wallet.</summary>
    public static async Task<Held> IssueAsync(this TestIssuer issuer, JsonObject entitlement) => await new TestWallet(issuer).CollectAsync(await issuer.OfferForAsync(entitlement));

    /// <summary>What a fresh fetch of its status list says.</summary>
    public static async Task<Status> StatusOfAsync(this TestIssuer issuer, Held credential)
    {
        var reply = await issuer.GetAsync(credential.ListUri);
        Assert.Equal(200, reply.Status);
        return (Status)StatusBits.Decode((string)Jwt.Parse(reply.Text).Payload["status_list"]["lst"], 2)[credential.Index];
    }
}
