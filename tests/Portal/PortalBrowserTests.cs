using System.Text.Json.Nodes;
using Issuant.Tests.Browser;
using Issuant.Tests.Support;

namespace Issuant.Tests.Portal;

public sealed class PortalBrowserTests
{
    [Fact]
    public async Task A_person_gets_in_three_ways_without_JavaScript_and_every_page_is_light_and_accessible()
    {
        var baseUrl = $"http://localhost:{Ports.Free()}/gov";
        await using var sms = await SmsInbox.StartAsync();
        await using var provider = await LocalProvider.StartAsync($"{baseUrl}/my/signed-in");
        await using var issuer = await TestIssuer.StartAsync(new()
        {
            OnSocket = true,
            Settings = new(sms.Settings)
            {
                ["Issuant:BaseUrl"] = baseUrl,
                ["Issuant:Portal:Oidc:Authority"] = provider.Authority,
                ["Issuant:Portal:Oidc:ClientId"] = LocalProvider.ClientId,
                ["Issuant:Portal:Oidc:ClientSecret"] = LocalProvider.ClientSecret,
                ["Issuant:Portal:Oidc:IdClaim"] = "registry_id",
            },
        });

        var (record, neighbour, newcomer) = (PortalCalls.Reachable(), PortalCalls.Reachable(), PortalCalls.Reachable().With("state", "draft"));
        JsonObject Cycle(string name) => record.With("code", $"{record.Code()}-{name[..3]}").With("cycle_id.name", name);
        await issuer.IssueAsync(Cycle("January"));
        (await issuer.PostRecordAsync(Cycle("January").With("state", "rdpd2ben"))).Ok();
        (await issuer.OrderAsync("suspend", (await issuer.IssueAsync(Cycle("February"))).Id)).Accepted();
        var used = await issuer.OfferForAsync(Cycle("March"));
        await new TestWallet(issuer).CollectAsync(used);
        var open = await issuer.OfferForAsync(Cycle("April"));
        var ended = await issuer.OfferForAsync(neighbour);
        var withPin = await issuer.CreateOfferAsync(neighbour.Code(), txCode: true);
        (await issuer.PostRecordAsync(newcomer)).Ok();

        var options = new
        {
            baseUrl,
            id = record.SubjectId(),
            othersRecord = await issuer.RecordIdAsync(neighbour),
            offers = new { open = open.OfferPage(), pin = withPin.OfferPage(), used = used.OfferPage(), ended = ended.OfferPage(), unknown = "/o/cut-short" },
        };
        var codes = 0;
        await Chromium.RunAsync("portal.mjs", options, async (question, value) =>
        {
            switch (question)
            {
                case "code":
                    return await sms.CodeAsync(record.Mobile(), ++codes);
                case "link":
                    return await issuer.LinkAsync((string)value is "newcomer" ? newcomer : record);
                case "collect":
                    return await new TestWallet(issuer).CollectAsync(new JsonObject { ["id"] = (string)open["id"], ["uri"] = (string)value });
                default:
                    await provider.SignInAsAsync(record.SubjectId(), value);
                    return null;
            }
        });

        Assert.Equal("PHONE_LOST", (string)(await issuer.OfferAsync((string)open["id"], "credential { cause }"))["credential"]["cause"]);
        // The one error is the sign-in that the provider declined.
        Assert.Contains("access_denied", Assert.Single(issuer.Log.Errors.Split('\n')));
        Assert.DoesNotMatch($@"eyJ|María|(?<![\w.]){record.SubjectId()}(?!\w)", issuer.Log.All);
    }
}
