using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Formats.Jose;
using Issuant.Tests.OpenId4Vci;
using Issuant.Tests.Support;

namespace Issuant.Tests.Issuances;

public sealed class SecondTypeTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    [Fact]
    public async Task A_token_serves_its_own_type_alone_whose_key_signs_a_list_of_its_own()
    {
        var (issuer, record) = (nodes.Second, Samples.Entitlement());
        var builtIn = (await issuer.Service<DossierReader>().CatalogueAsync()).Types["EntitlementCredential"].Current.Definition;
        var voucher = builtIn with { Code = "Voucher", AutoOffer = false, SigningAlgorithm = Algorithms.EdDSA };
        Assert.Null((await nodes.First.Service<CommandBus>().SendAsync(new DefineType(voucher) { By = Actors.System }, TestContext.Current.CancellationToken)).Refusal);
        var (wallet, entitlement) = (new TestWallet(issuer), await issuer.IssueAsync(record));
        var token = await wallet.TokenAsync(await issuer.CreateOfferAsync(record.Code(), credentialType: "Voucher"));

        var refused = await wallet.RequestAsync(token);
        var held = new Held(null, TestWallet.EncodedIn(await wallet.RequestAsync(token, type: "Voucher")));

        refused.IsError("insufficient_scope", 403);
        Assert.Equal("Bearer error=\"insufficient_scope\"", refused.Headers["WWW-Authenticate"]);
        var (credential, list) = (Jwt.Parse(held.Encoded.Split('~')[0]), Jwt.Parse((await issuer.GetAsync(held.ListUri)).Text));
        Assert.Equal((Algorithms.EdDSA, (string)credential.Header["kid"]), ((string)credential.Header["alg"], (string)list.Header["kid"]));
        Assert.NotEqual(entitlement.ListUri, held.ListUri);
        Assert.Equal(Status.Valid, await issuer.StatusOfAsync(entitlement));
    }
}
