using System.Text;
using System.Text.Json.Nodes;
using Issuant.Application.Audit.Verification;
using Issuant.Tests.Support;
using Issuant.Tests.Types;

namespace Issuant.Tests.OpenId4Vci;

/// <summary>Two nodes under a base path. Their tests run one at a time, and may move the clock.</summary>
[CollectionDefinition(nameof(ProtocolNodes))]
public sealed class ProtocolNodes : IAsyncLifetime, ICollectionFixture<ProtocolNodes>
{
    internal TestIssuer First { get; private set; }

    internal TestIssuer Second { get; private set; }

    public async ValueTask InitializeAsync()
    {
        First = await TestIssuer.StartAsync(new() { BasePath = "/gov", Settings = { ["Issuant:RateLimits:Enabled"] = "false" } });
        Second = await First.AnotherNodeAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await Second.DisposeAsync();
        await First.DisposeAsync();
    }
}

/// <summary>A new type, and a record that has its offer.</summary>
internal sealed record Offered(TestIssuer Issuer, JsonObject Type, JsonObject Record, JsonNode Offer)
{
    public string OfferId => (string)Offer["id"];

    public static async Task<Offered> NewAsync(TestIssuer issuer, object settings)
    {
        var type = Definitions.NewType(settings).With("autoOffer", true).With("mapping", "{amount: .amount, name: .partner_id.name}");
        (await issuer.SendTypeAsync(type)).Accepted();
        var record = Definitions.NewRecord().With("amount", 10);
        return new(issuer, type, record, (await issuer.PostRecordAsync(record, type.Model())).Ok()["offers"][0]);
    }

    public async Task<JsonNode> PostAsync(string path, JsonNode value) => (await Issuer.PostRecordAsync(Record.With(path, value), Type.Model())).Ok()["offers"];

    public async Task<string> CredentialIdAsync() => (string)(await Issuer.OfferAsync(OfferId, "credential { id }"))["credential"]["id"];
}

internal static class ReplayCalls
{
    public static async Task ReplaysCleanlyAsync(this TestIssuer issuer)
    {
        await issuer.SettledCheckpointAsync();
        var export = Encoding.UTF8.GetBytes(string.Concat((await issuer.ExportLinesAsync()).Select(line => $"{line}\n")));
        Assert.Empty(ExportVerifier.Verify(new MemoryStream(export), await issuer.LogKeyAsync(), null, null).Findings);
    }
}
