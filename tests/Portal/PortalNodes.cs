using System.Text.Json.Nodes;
using Issuant.Tests.Support;

namespace Issuant.Tests.Portal;

/// <summary>Two nodes under a base path, with an SMS gateway. Their tests run one at a time, and may move the clock.</summary>
[CollectionDefinition(nameof(PortalNodes))]
public sealed class PortalNodes : IAsyncLifetime, ICollectionFixture<PortalNodes>
{
    private TestIssuer _second;

    internal TestIssuer Issuer { get; private set; }

    internal SmsInbox Sms { get; private set; }

    internal Visitor NewVisitor() => new(Issuer, _second);

    internal Visitor CopyOf(Visitor visitor) => new(Issuer, _second) { Cookies = new(visitor.Cookies), FormToken = visitor.FormToken };

    internal async Task<JsonObject> RegisterAsync()
    {
        var record = PortalCalls.Reachable();
        await Issuer.OfferForAsync(record);
        return record;
    }

    internal async Task<Visitor> SignInAsync(JsonObject record)
    {
        var visitor = NewVisitor();
        await visitor.FollowLinkAsync(await Issuer.LinkAsync(record));
        Assert.Equal("/my/credentials", visitor.At);
        return visitor;
    }

    public async ValueTask InitializeAsync()
    {
        Sms = await SmsInbox.StartAsync();
        Issuer = await TestIssuer.StartAsync(new() { BasePath = "/gov", Settings = new(Sms.Settings) });
        _second = await Issuer.AnotherNodeAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await _second.DisposeAsync();
        await Issuer.DisposeAsync();
        await Sms.DisposeAsync();
    }
}
