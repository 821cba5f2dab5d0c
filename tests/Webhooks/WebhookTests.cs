using System.Security.Cryptography;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Outside;
using Issuant.Tests.Support;

namespace Issuant.Tests.Webhooks;

public sealed class WebhookTests
{
    private static readonly string[] Secrets = [.. Enumerable.Range(0, 2).Select(_ => $"whsec_{Convert.ToBase64String(RandomNumberGenerator.GetBytes(32))}")];

    [Fact]
    public async Task The_registry_hears_of_each_change_signed_and_in_an_order_that_it_can_restore()
    {
        var calls = 0;
        await using var registry = await StandIn.StartAsync(_ => Interlocked.Increment(ref calls) == 1 ? new Answer(307, null, ("Location", "/elsewhere")) : new Answer(204));
        await using var issuer = await StartAsync(registry);
        var record = Samples.Entitlement();

        var held = await issuer.IssueAsync(record);
        await issuer.OrderAsync("suspend", held.Id);
        await issuer.OrderAsync("reinstate", held.Id);
        await issuer.PostRecordAsync(record.With("state", "cancelled"));
        await Eventually.TrueAsync(async () => await issuer.CountAsync("SENT") == 4);

        Assert.Equal(Enumerable.Repeat("/hook", 5), registry.Calls.Select(call => call.Path));
        var notices = registry.Calls.DistinctBy(call => (call.Header("webhook-id"), call.Body)).OrderBy(call => (int)call.Json["data"]["version"]).ToArray();
        Assert.Equal(["credential.issued", "credential.suspended", "credential.reinstated", "credential.revoked"], notices.Select(call => (string)call.Json["type"]));
        foreach (var secret in Secrets)
        {
            var data = (await OutsideTools.WebhookAsync(new { secret, notices[3].Headers, notices[3].Body }))["data"];
            Assert.Equal([held.Id, "spp.entitlement", record.Code(), "CANCELLED"], [(string)data["credentialId"], (string)data["model"], (string)data["key"], (string)data["cause"]]);
        }

        await Assert.ThrowsAsync<InvalidOperationException>(() => OutsideTools.WebhookAsync(new { secret = Secrets[0], notices[3].Headers, notices[2].Body }));
        await issuer.AssertNowhereAsync(record.Code());
        await issuer.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task An_address_that_is_gone_is_not_called_again()
    {
        await using var registry = await StandIn.StartAsync(_ => new Answer(410));
        await using var issuer = await StartAsync(registry);

        var held = await issuer.IssueAsync(Samples.Entitlement());
        await Eventually.TrueAsync(async () => await issuer.CountAsync("FAILED") == 1);
        await issuer.OrderAsync("revoke", held.Id);
        await Eventually.TrueAsync(async () => await issuer.CountAsync("FAILED") == 2);

        Assert.Single(registry.Calls);
    }

    [Fact]
    public async Task A_batch_is_told_once_for_each_credential_with_two_nodes_sending()
    {
        await using var registry = await StandIn.StartAsync(_ => new Answer(200));
        await using var issuer = await StartAsync(registry);
        await using var other = await issuer.AnotherNodeAsync();
        var held = await Task.WhenAll(Enumerable.Range(0, 10).Select(i => (i % 2 == 0 ? issuer : other).IssueAsync(Samples.Entitlement())));

        await issuer.RunAsync(await issuer.PlanAsync(new { action = "REVOKE", credentialType = "EntitlementCredential" }));
        await Eventually.TrueAsync(async () => await issuer.CountAsync("SENT") == 20);

        var revoked = registry.Calls.Where(call => (string)call.Json["type"] is "credential.revoked").Select(call => (string)call.Json["data"]["credentialId"]);
        Assert.Equal(held.Select(credential => credential.Id).Order(), revoked.Order());
    }

    private static Task<TestIssuer> StartAsync(StandIn registry) =>
        DeliveryCalls.IssuerWithAsync(new Dictionary<string, string> { ["Issuant:Webhook:Url"] = $"{registry.Url}/hook", ["Issuant:Webhook:Secret"] = string.Join(' ', Secrets) });
}
