using Issuant.Tests.Outside;
using Issuant.Tests.Support;

namespace Issuant.Tests.Issuances;

public sealed class MainJobTests
{
    [Theory]
    [InlineData("")]
    [InlineData("/social/vc")]
    public async Task An_outside_wallet_collects_and_an_outside_verifier_sees_each_change_of_status(string basePath)
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true, BasePath = basePath });
        var offer = await issuer.OfferForAsync(Samples.Read("entitlement.json"));

        var credential = (string)(await OutsideTools.WalletAsync(new { offerUri = (string)offer["uri"], clockSkewSeconds = 20 }))["credential"];
        var verified = await OutsideTools.VerifyAsync(new { credential, clockSkewSeconds = -5 });

        Assert.Equal("valid", (string)verified["status"]);
        Assert.Equal("María Peña", (string)verified["claims"]["beneficiaryName"]);
        Assert.Equal(1250.5, (double)verified["claims"]["amount"]["value"]);
        Assert.Equal($"{issuer.BaseUrl}/credentials/EntitlementCredential", (string)verified["claims"]["vct"]);
        Assert.Equal($"did:web:localhost%3A{new Uri(issuer.BaseUrl).Port}{basePath.Replace('/', ':')}", (string)verified["claims"]["iss"]);

        var wallet = await issuer.GraphQLAsync("""{ wallet(subjectId: "42") { did credentials { nodes { id state } } } }""");
        Assert.Equal((string)verified["claims"]["sub"], (string)wallet["did"]);
        var id = (string)Assert.Single(wallet["credentials"]["nodes"].AsArray())["id"];

        foreach (var (order, status) in new[] { ("suspend", "suspended"), ("reinstate", "valid"), ("revoke", "revoked") })
        {
            (await issuer.OrderAsync(order, id)).Accepted();
            Assert.Equal(status, (string)(await OutsideTools.VerifyAsync(new { credential }))["status"]);
        }
    }

    [Fact]
    public async Task Cancelling_the_entitlement_revokes_its_credential_with_a_coded_cause()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        var held = await issuer.IssueAsync(record);
        Assert.Equal(Status.Valid, await issuer.StatusOfAsync(held));

        var answer = (await issuer.PostRecordAsync(record.With("state", "cancelled"))).Ok();

        Assert.Equal("""{"changed":true,"offers":[]}""", answer.ToJsonString());
        Assert.Equal(Status.Revoked, await issuer.StatusOfAsync(held));
        Assert.Equal("""{"state":"REVOKED","cause":"CANCELLED"}""", (await issuer.CredentialAsync(held.Id)).ToJsonString());
    }
}
