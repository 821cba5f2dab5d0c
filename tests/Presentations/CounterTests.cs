using System.Net;
using System.Text.RegularExpressions;
using Issuant.Tests.ConsolePages;
using Issuant.Tests.OpenId4Vci;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;
using Issuant.Tests.Verification;

namespace Issuant.Tests.Presentations;

[Collection(nameof(ConsoleNodes))]
public sealed class CounterTests(ConsoleNodes nodes)
{
    [Fact]
    public async Task An_answer_is_text_and_is_shown_only_to_the_clerk_who_asked()
    {
        var (clerk, holding) = (await nodes.SignInAsync("VERIFIER"), await Holding.NewAsync(nodes.Issuer, Samples.Entitlement().With("partner_id.name", "<img src=x>")));
        var asked = await AskAsync(clerk);
        (await asked.AnswerAsync(asked.PresentationOf(holding, "beneficiaryName", "amount"))).Ok();

        var page = await clerk.GetAsync(clerk.At);

        Assert.Matches("Yes .* Name <img src=x> Entitlement ENT-", page.Says());
        Assert.DoesNotMatch(@"<img src=x|1250\.5", page.Text);
        foreach (var role in (string[])["VERIFIER", "ADMIN"])
            Assert.Contains("This check is over", (await (await nodes.SignInAsync(role)).GetAsync(clerk.At)).Says());
    }

    [Fact]
    public async Task A_code_that_nobody_scans_gives_no_answer()
    {
        var clerk = await nodes.SignInAsync("VERIFIER");
        await AskAsync(clerk);

        nodes.Issuer.Clock.Advance(TimeSpan.FromMinutes(5));

        var page = await clerk.GetAsync(clerk.At);
        Assert.Contains("No wallet answered in time", page.Says());
        Assert.DoesNotContain("openid4vp:", page.Text);
    }

    [Fact]
    public async Task A_bad_question_gets_a_page_that_says_why()
    {
        var clerk = await nodes.SignInAsync("VERIFIER");

        var (unknown, bent) = (await clerk.PostAsync("/admin/counter", ("type", "Passport")), await clerk.PostAsync("/admin/counter", ("type", "EntitlementCredential"), ("claims", "a..b")));

        Assert.Equal((404, 422), (unknown.Status, bent.Status));
        Assert.Contains("no such credential type", unknown.Says());
        Assert.Contains("names joined by dots", bent.Says());
    }

    [Fact]
    public async Task A_W3C_type_is_not_offered_cannot_be_asked_for_and_does_not_verify()
    {
        var offered = await Offered.NewAsync(nodes.Issuer, new { format = "jwt_vc_json" });
        var code = (string)offered.Type["code"];
        var held = await new TestWallet(nodes.Issuer).CollectAsync(offered.Offer, code);

        var asking = await nodes.Issuer.SendAsync("POST", Asked.Route, $$"""{"credentialType": "{{code}}"}""", bearer: TestIssuer.AdminKey);

        Assert.Equal(400, asking.Status);
        Assert.Contains("jwt_vc_json, is not supported", asking.Text);
        Assert.DoesNotContain(code, (await (await nodes.SignInAsync("VERIFIER")).GetAsync("/admin/counter")).Text);
        Assert.Equal("unsupported_format", await nodes.Issuer.VerdictAsync(held.Encoded));
    }

    private async Task<Asked> AskAsync(Visitor clerk)
    {
        var page = await clerk.PostAsync("/admin/counter", ("type", "EntitlementCredential"), ("claims", "beneficiaryName"));
        return await Asked.ScanAsync(nodes.Issuer, WebUtility.HtmlDecode(Regex.Match(page.Text, "openid4vp:[^\"]+").Value));
    }
}
