using Issuant.Domain.Issuances;
using Issuant.Formats.Dids;
using Issuant.Formats.Jose;
using Issuant.Tests.OpenId4Vci;
using Issuant.Tests.Outside;
using Issuant.Tests.Support;

namespace Issuant.Tests.Issuances;

public sealed class CollectionTests
{
    [Fact]
    public async Task Copies_stop_at_their_limit_have_their_own_slots_and_are_revoked_together()
    {
        var issuer = await TestCluster.SharedAsync();
        var (wallet, offer) = (new TestWallet(issuer), await issuer.OfferForAsync(Samples.Entitlement()));
        var token = await wallet.TokenAsync(offer);

        var replies = await Task.WhenAll(Enumerable.Range(0, IssuanceDecider.MaxCopies + 1).Select(_ => wallet.RequestAsync(token)));

        Assert.Single(replies, reply => reply.Status != 200).IsError("credential_request_denied");
        var id = (string)(await issuer.OfferAsync((string)offer["id"], "credential { id }"))["credential"]["id"];
        Held[] copies = [.. replies.Where(reply => reply.Status == 200).Select(reply => new Held(id, TestWallet.EncodedIn(reply)))];
        Assert.Distinct(copies.Select(copy => (copy.ListUri, copy.Index)));
        (await issuer.OrderAsync("revoke", id)).Accepted();
        Assert.All(await Task.WhenAll(copies.Select(issuer.StatusOfAsync)), status => Assert.Equal(Status.Revoked, status));
    }

    [Theory]
    [InlineData("suspend")]
    [InlineData("revoke")]
    public async Task A_stopped_credential_gives_no_copy(string order)
    {
        var issuer = await TestCluster.SharedAsync();
        var (wallet, offer) = (new TestWallet(issuer), await issuer.OfferForAsync(Samples.Entitlement()));
        var token = await wallet.TokenAsync(offer);
        (await wallet.RequestAsync(token)).Ok();

        (await issuer.OrderAsync(order, (string)(await issuer.OfferAsync((string)offer["id"], "credential { id }"))["credential"]["id"])).Accepted();

        (await wallet.RequestAsync(token)).IsError("credential_request_denied");
    }

    [Fact]
    public async Task A_copy_holds_the_claims_as_issued()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        var wallet = new TestWallet(issuer);
        var token = await wallet.TokenAsync(await issuer.OfferForAsync(record));
        (await wallet.RequestAsync(token)).Ok();

        (await issuer.PostRecordAsync(record.With("program_id.name", "Renamed"))).Ok();

        Assert.Equal("Cash Transfer", (string)new Held(null, TestWallet.EncodedIn(await wallet.RequestAsync(token))).Claims["programName"]);
    }

    [Theory]
    [InlineData("did:key")]
    [InlineData("did:jwk")]
    public async Task Only_the_wallet_that_the_record_names_may_collect(string method)
    {
        var issuer = await TestCluster.SharedAsync();
        var wallet = new TestWallet(issuer);
        var did = method is "did:key" ? KeyDid.DidKey(wallet.Key.Public) : KeyDid.DidJwk(wallet.Key.Public);
        var token = await wallet.TokenAsync(await issuer.OfferForAsync(Samples.Entitlement().With("partner_id.wallet_did", did)));

        (await new TestWallet(issuer).RequestAsync(token)).IsError("invalid_proof");
        Assert.Equal(did, (string)new Held(null, TestWallet.EncodedIn(await wallet.RequestAsync(token))).Claims["sub"]);
        (await new TestWallet(issuer).RequestAsync(token)).IsError("invalid_proof");
    }

    [Fact]
    public async Task Our_own_did_for_a_person_restricts_nothing()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        var did = (string)(await issuer.IssueAsync(record)).Claims["sub"];

        var second = await issuer.IssueAsync(record.With("code", $"{record.Code()}-2").With("partner_id.wallet_did", did));

        Assert.Equal(did, (string)second.Claims["sub"]);
    }

    [Fact]
    public async Task Outside_tools_take_an_offer_by_value_a_pin_each_kind_of_key_and_any_script()
    {
        const string Name = "مريم عبد الله សុខ ស្រីពៅ 👩🏽‍🌾 \"Mia\" O'Neil \\ <b>&";
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true });

        foreach (var (alg, binding, link) in new[] { ("EdDSA", "jwk", "uriByValue"), ("EdDSA", "did:jwk", "uri"), ("ES256", "did:jwk", "uriByValue") })
        {
            var record = Samples.Entitlement().With("partner_id.name", Name);
            await issuer.OfferForAsync(record);
            var offer = await issuer.CreateOfferAsync(record.Code(), txCode: true);

            var collected = await OutsideTools.WalletAsync(new { offerUri = (string)offer[link], txCode = (string)offer["txCode"], alg, binding });
            var shown = (await OutsideTools.VerifyAsync(new { credential = (string)collected["credential"], disclose = (string[])["beneficiaryName"] }))["claims"];

            Assert.Equal(Name, (string)shown["beneficiaryName"]);
            var (member, named) = Assert.Single(shown["cnf"].AsObject());
            var bound = member is "kid" ? KeyDid.Resolve((string)named) : PublicJwk.Parse(named);
            Assert.Equal(binding is "jwk" ? "jwk" : "kid", member);
            Assert.Equal(PublicJwk.Parse(collected["holderJwk"]), bound);
            Assert.Null(shown["amount"] ?? shown["sub"]);
        }
    }
}
