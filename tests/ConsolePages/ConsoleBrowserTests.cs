using Issuant.Tests.Browser;
using Issuant.Tests.OpenId4Vci;
using Issuant.Tests.Outside;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;
using Issuant.Tests.Types;

namespace Issuant.Tests.ConsolePages;

public sealed class ConsoleBrowserTests
{
    [Fact]
    public async Task Staff_import_and_issue_to_a_wallet_an_auditor_sees_no_names_and_every_page_is_accessible()
    {
        var baseUrl = $"http://localhost:{Ports.Free()}/gov";
        await using var sms = await SmsInbox.StartAsync();
        await using var provider = await LocalProvider.StartAsync($"{baseUrl}/admin/callback");
        var settings = new Dictionary<string, string>(ConsoleNodes.SettingsFor(provider).Concat(sms.Settings)) { ["Issuant:BaseUrl"] = baseUrl };
        // The gateway refuses every message that does not name its text so.
        settings["Issuant:SmsGateway:Url"] = settings["Issuant:SmsGateway:Url"].Replace("&text=", "&words=");
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true, Settings = settings });

        var draft = Samples.Entitlement().With("state", "draft").With("partner_id.name", "Sample Applicant");
        (await issuer.PostRecordAsync(draft)).Ok();
        await issuer.OfferForAsync(PortalCalls.Reachable().With("partner_id.name", "ليلى حداد").With("partner_id.lang", "ar_001"));
        await issuer.CreateApiKeyAsync("REGISTRY");
        var (waiting, wallet) = (await Offered.NewAsync(issuer, new { needsApproval = true }), new TestWallet(issuer));
        await wallet.RequestAsync(await wallet.TokenAsync(waiting.Offer), type: waiting.Type.Code());

        Held held = null;
        var options = new { baseUrl, adminKey = TestIssuer.AdminKey, draft = draft.Code(), file = Path.Combine(Repository.Root, "samples", "entitlements-fields.csv") };
        var credentialId = await Chromium.RunAsync("console.mjs", options, async (question, value) =>
        {
            if (question is "account")
                await provider.SignInAsAsync((string)value["name"], value);
            else
                held = new(null, (string)(await OutsideTools.WalletAsync(new { offerUri = (string)value["uri"], txCode = (string)value["pin"] }))["credential"]);
            return null;
        });

        Assert.Equal("María Peña", (string)held.Claims["beneficiaryName"]);
        Assert.Equal(Status.Revoked, await issuer.StatusOfAsync(held));
        Assert.Equal("Enrolled twice.", (string)(await issuer.CredentialAsync((string)credentialId, "reason"))["reason"]);
        Assert.Empty(issuer.Log.Errors);
        Assert.DoesNotMatch("eyJ|María|ENT-0001", issuer.Log.All);
    }
}
