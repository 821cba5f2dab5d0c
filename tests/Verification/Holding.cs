using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;
using Issuant.Tests.Support;

namespace Issuant.Tests.Verification;

/// <summary>A credential of the issuer under test, with the key to present it.</summary>
internal sealed record Holding(TestIssuer Issuer, JsonObject Record, Held Held, PrivateKey Key)
{
    public static async Task<Holding> NewAsync(TestIssuer issuer, JsonObject record = null)
    {
        var wallet = new TestWallet(issuer);
        record ??= Samples.Entitlement();
        return new(issuer, record, await wallet.CollectAsync(await issuer.OfferForAsync(record)), wallet.Key);
    }

    public string Present(string audience, string nonce, params string[] claims)
    {
        var shown = SdJwtToken.Parse(Held.Encoded).Present(claims);
        var said = new JsonObject { ["iat"] = Issuer.Clock.GetUtcNow().ToUnixTimeSeconds(), ["aud"] = audience, ["nonce"] = nonce, ["sd_hash"] = Disclosure.Hash(shown) };
        return shown + Jwt.Sign(Key, new() { ["typ"] = "kb+jwt" }, said);
    }
}

internal static class ShopCalls
{
    /// <summary>Another process reads the real clock, and on a slow machine the issuer's could fall out of a proof's window.</summary>
    public static TestIssuer CatchUpWithRealTime(this TestIssuer issuer)
    {
        issuer.Clock.Advance(new[] { DateTimeOffset.UtcNow - issuer.Clock.GetUtcNow(), TimeSpan.Zero }.Max());
        return issuer;
    }

    public static async Task<JsonNode> VerifyAsync(this TestIssuer issuer, string presentation, string audience = null, string nonce = null) =>
        (await issuer.SendAsync("POST", "/api/v1/verify", JsonSerializer.Serialize(new { presentation, audience, nonce }), bearer: TestIssuer.AdminKey)).Ok();

    /// <summary>The error code, or "valid".</summary>
    public static async Task<string> VerdictAsync(this TestIssuer issuer, string presentation, string audience = null, string nonce = null)
    {
        var answer = await issuer.VerifyAsync(presentation, audience, nonce);
        Assert.Equal((bool)answer["valid"] ? ["valid", "claims"] : ["valid", "error", "detail"], answer.AsObject().Select(member => member.Key));
        return (string)answer["error"] ?? "valid";
    }
}
