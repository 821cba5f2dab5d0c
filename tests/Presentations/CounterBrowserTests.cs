using Issuant.Tests.Browser;
using Issuant.Tests.Support;
using Issuant.Tests.Verification;

namespace Issuant.Tests.Presentations;

public sealed class CounterBrowserTests
{
    [Fact]
    public async Task A_clerk_shows_a_code_that_scans_and_sees_yes_and_then_no_without_reloading()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true, BasePath = "/gov" });
        var holding = await Holding.NewAsync(issuer);

        await Chromium.RunAsync("counter.mjs", new { baseUrl = issuer.BaseUrl, key = await issuer.CreateApiKeyAsync("VERIFIER") }, async (step, link) =>
        {
            if (step is "wait five minutes")
            {
                issuer.Clock.Advance(TimeSpan.FromMinutes(5));
                return null;
            }

            if (step is "revoke and present")
                await issuer.OrderAsync("revoke", holding.Held.Id);
            var asked = await Asked.ScanAsync(issuer, (string)link);
            return (await asked.AnswerAsync(asked.PresentationOf(holding, "amount", "beneficiaryName"))).Status;
        });

        Assert.Empty(issuer.Log.Errors);
    }
}
