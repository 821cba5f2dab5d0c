using System.Security.Cryptography;
using Issuant.Tests.Outside;
using Issuant.Tests.Support;
using Issuant.Tests.Verification;

namespace Issuant.Tests.Presentations;

public sealed class OutsidePresenterTests
{
    [Fact]
    public async Task An_outside_wallet_checks_the_request_and_answers_it()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true, BasePath = "/social/vc" });
        var (holding, key) = (await Holding.NewAsync(issuer), await issuer.CreateApiKeyAsync("VERIFIER"));
        var holderKeyPem = PemEncoding.WriteString("PRIVATE KEY", holding.Key.Export());

        async Task<(Asked Asked, int Status)> PresentAsync()
        {
            issuer.CatchUpWithRealTime();
            var asked = await Asked.NewAsync(issuer, key, "amount.value", "programName");
            var sent = await OutsideTools.PresentAsync(new { requestUri = asked.Link, credential = holding.Held.Encoded, holderKeyPem });
            Assert.True((int)sent["version"] >= 100, "The wallet took the request for a draft.");
            return (asked, (int)sent["status"]);
        }

        var first = await PresentAsync();
        await issuer.OrderAsync("suspend", holding.Held.Id);
        var second = await PresentAsync();

        var claims = (await first.Asked.ReadAsync()).Ok()["claims"];
        Assert.Equal((200, """{"value":1250.5}""", (string)holding.Record["program_id"]["name"]), (first.Status, claims["amount"].ToJsonString(), (string)claims["programName"]));
        Assert.Equal((400, "rejected suspended"), (second.Status, await second.Asked.OutcomeAsync()));
    }

    [Fact]
    public async Task An_outside_wallet_that_collected_by_a_did_can_present()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true });
        var offer = await issuer.OfferForAsync(Samples.Entitlement());
        var collected = await OutsideTools.WalletAsync(new { offerUri = (string)offer["uri"], binding = "did:jwk" });
        var credential = (string)collected["credential"];
        var holderKeyPem = (string)collected["holderKeyPem"];
        var asked = await Asked.NewAsync(issuer.CatchUpWithRealTime(), TestIssuer.AdminKey, "programName");

        await OutsideTools.PresentAsync(new { requestUri = asked.Link, credential, holderKeyPem });

        Assert.Equal((string)collected["holderKid"], (string)new Held(null, credential).Claims["cnf"]["kid"]);
        Assert.Equal("verified", await asked.OutcomeAsync());
        Assert.DoesNotContain("did:jwk:", (await asked.ReadAsync()).Text);
    }
}
