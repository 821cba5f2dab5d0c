using System.Text;
using System.Text.Json.Nodes;
using Issuant.Application.Audit.Verification;
using Issuant.Tests.Support;

namespace Issuant.Tests.Deliveries;

internal static class DeliveryCalls
{
    public static Task<TestIssuer> IssuerWithAsync(params Dictionary<string, string>[] channels) =>
        TestIssuer.StartAsync(new() { Settings = channels.SelectMany(settings => settings).ToDictionary() });

    public static JsonObject Reachable(string email = null, string mobile = null, string token = null, string lang = null) => Samples.Entitlement()
        .With("partner_id.email", email).With("partner_id.mobile", mobile).With("partner_id.fcm_token", token).With("partner_id.lang", lang);

    /// <summary>Each delivery as "channel content state failure".</summary>
    public static async Task<string[]> DeliveriesAsync(this TestIssuer issuer, JsonNode offer) =>
    [
        .. (await issuer.OfferAsync((string)offer["id"], "deliveries { channel content state failure }"))["deliveries"].AsArray()
            .Select(delivery => string.Join(' ', delivery.AsObject().Select(member => (string)member.Value)).Trim()),
    ];

    public static async Task<string[]> SettledAsync(this TestIssuer issuer, JsonNode offer)
    {
        await Eventually.TrueAsync(async () => (await issuer.DeliveriesAsync(offer)).All(delivery => delivery.Split(' ')[2] is not ("QUEUED" or "DELAYED")));
        return await issuer.DeliveriesAsync(offer);
    }

    public static async Task<int> CountAsync(this TestIssuer issuer, string state) =>
        (int)(await issuer.GraphQLAsync($$"""{ deliveries(state: {{state}}) { totalCount } }"""))["totalCount"];

    public static Task<JsonNode> ResendAsync(this TestIssuer issuer, JsonNode offer) => issuer.MutateAsync("resendOffer", new { offerId = (string)offer["id"] });

    public static async Task AssertAuditPassesAsync(this TestIssuer issuer)
    {
        await issuer.SettledCheckpointAsync();
        using var export = new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', await issuer.ExportLinesAsync()) + '\n'));
        Assert.Empty(ExportVerifier.Verify(export, await issuer.LogKeyAsync()).Findings);
    }

    public static async Task AssertNowhereAsync(this TestIssuer issuer, params string[] secrets)
    {
        var kept = await issuer.DumpAsync() + issuer.Log.All;
        Assert.All(secrets, secret => Assert.DoesNotContain(secret, kept));
        // Queued messages are bytea, which a dump spells in hexadecimal.
        Assert.All(secrets, secret => Assert.DoesNotContain(Convert.ToHexStringLower(Encoding.UTF8.GetBytes(secret)), kept));
    }
}
