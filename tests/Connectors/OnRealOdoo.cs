using System.Text.Json.Nodes;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;

namespace Issuant.Tests.Connectors;

/// <summary>A service with an SMS gateway, which follows a real Odoo through a proxy that a test can break.</summary>
[Trait("Needs", "Odoo")]
public abstract class OnRealOdoo : IAsyncLifetime
{
    internal const string Amihan = "+639175550101";
    internal const string Luz = "+639175550102";

    internal OdooDatabase Odoo { get; private set; }

    internal StandIn Proxy { get; private set; }

    /// <summary>Answers in Odoo's place, unless it gives null.</summary>
    internal Func<Call, Task<Answer>> Intercept { get; set; } = _ => Task.FromResult<Answer>(null);

    internal SmsInbox Sms { get; private set; }

    internal TestIssuer Issuer { get; set; }

    internal int Program { get; private set; }

    internal int Cycle { get; private set; }

    internal Dictionary<string, string> Settings => Following.Settings(Proxy.Url, Odoo.Name);

    public async ValueTask InitializeAsync()
    {
        Odoo = await RealOdoo.NewDatabaseAsync();
        (Program, Cycle) = await Odoo.CycleAsync();
        Proxy = await StandIn.StartAsync(async call => await Intercept(call) ?? await ForwardAsync(call.Path, call.Body));
        Sms = await SmsInbox.StartAsync();
        Issuer = await Following.StartAsync(Settings, Sms.Settings);
    }

    public async ValueTask DisposeAsync()
    {
        await Issuer.DisposeAsync();
        await Sms.DisposeAsync();
        await Proxy.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    internal static async Task<Answer> ForwardAsync(string path, string body)
    {
        using var content = new StringContent(body, null, "application/json");
        using var response = await RealOdoo.Http.PostAsync(RealOdoo.Url + path, content);
        return new((int)response.StatusCode, JsonNode.Parse(await response.Content.ReadAsStringAsync()));
    }

    /// <summary>A new person whose approved entitlement is in their wallet.</summary>
    internal async Task<(int Person, int Entitlement, Held Credential)> HolderAsync(string code, params string[] phones)
    {
        var person = await Odoo.PersonAsync($"HOLDER, {code}", phones);
        var entitlement = await Odoo.EntitleAsync(code, person, Cycle);
        await Issuer.SyncAsync();
        return (person, entitlement, await Issuer.CollectAsync(code));
    }

    internal Task TextedAsync(string number, int times = 1) =>
        Eventually.TrueAsync(() => Task.FromResult(Sms.To(number).Length == times));
}
