using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Commands;
using Issuant.Application.Issuances;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Offers;
using Issuant.Formats.Dids;
using Issuant.Formats.Jose;
using Issuant.Tests.Support;
using Issuant.Tests.Types;
using Issuant.Tests.Verification;

namespace Issuant.Tests.OpenId4Vci;

/// <summary>On every path, a credential names the wallet's key as the proof did.</summary>
[Collection(nameof(ProtocolNodes))]
public sealed class KeyNamingTests(ProtocolNodes nodes)
{
    private const string Type = "EntitlementCredential";
    private readonly TestWallet _wallet = new(nodes.First);

    private TestIssuer Issuer => nodes.First;

    private string Did => KeyDid.DidJwk(_wallet.Key.Public);

    private string Kid => $"{Did}#0";

    [Fact]
    public async Task Each_copy_follows_its_own_proof()
    {
        var token = await NewTokenAsync();
        var byJwk = new TestWallet(Issuer);
        var later = new TestWallet(Issuer);
        var withoutFragment = KeyDid.DidKey(later.Key.Public);
        string[] jwt = [await _wallet.ProofByKidAsync(Kid), await byJwk.ProofAsync()];
        var request = new { credential_configuration_id = Type, proofs = new { jwt } };

        var batch = await PostAsync("credential", token, request);
        var copy = await later.RequestAsync(token, await later.ProofByKidAsync(withoutFragment));

        var credentials = batch.Ok()["credentials"].AsArray().Select(entry => (string)entry["credential"]).ToArray();
        AssertConfirms("kid", Kid, credentials[0]);
        AssertConfirms("jwk", byJwk.Key.Public.ToJson(), credentials[1]);
        AssertConfirms("kid", withoutFragment, TestWallet.EncodedIn(copy));
    }

    [Fact]
    public async Task Draft_13_gets_its_kid()
    {
        var proof = new { proof_type = "jwt", jwt = await _wallet.ProofByKidAsync(Kid) };
        var request = new { format = "vc+sd-jwt", vct = $"{Issuer.BaseUrl}/credentials/{Type}", proof };

        var reply = await PostAsync("credential", await NewTokenAsync(), request);

        AssertConfirms("kid", Kid, (string)reply.Ok()["credential"]);
    }

    [Fact]
    public async Task A_renewal_follows_the_new_proof()
    {
        var offered = await Offered.NewAsync(Issuer, new { allowRefresh = true });
        var bound = new BoundWallet(Issuer);
        var tokens = (await bound.RedeemAsync(offered.Offer)).Ok();
        await bound.HoldAsync(tokens);
        var renewed = (await bound.RefreshAsync(tokens)).Ok();

        var reply = await bound.RequestAsync(renewed, keyProof: await _wallet.ProofByKidAsync(Kid));

        AssertConfirms("kid", Kid, TestWallet.EncodedIn(reply));
    }

    [Theory]
    [InlineData("#0")]
    [InlineData("")]
    public async Task A_deferred_credential_gets_the_kid_as_it_was_sent(string fragment)
    {
        var waiting = await DeferAsync(Did + fragment);

        AssertConfirms("kid", Did + fragment, await ApproveAndCollectAsync(waiting));
    }

    [Theory]
    [InlineData("did:jwk")]
    [InlineData("did:key")]
    public async Task A_deferral_of_the_first_release_gets_its_fragment_back(string method)
    {
        var did = method is "did:jwk" ? Did : KeyDid.DidKey(_wallet.Key.Public);
        var kid = method is "did:jwk" ? Kid : $"{did}#{did.Split(':')[^1]}";
        var waiting = await DeferAsync(Did);
        var key = new JsonObject { ["jwk"] = _wallet.Key.Public.ToJson(), ["did"] = did };
        await StoreDeferralAsync(Guid.Parse(waiting.OfferId), new() { ["keys"] = new JsonArray(key) });

        AssertConfirms("kid", kid, await ApproveAndCollectAsync(waiting));
    }

    [Fact]
    public void A_stored_key_with_no_did_has_no_kid()
    {
        var key = new JsonObject { ["jwk"] = _wallet.Key.Public.ToJson(), ["did"] = null };

        var read = DeferredKeys.Parse(new() { ["keys"] = new JsonArray(key) });

        Assert.Equal([new WalletKey(_wallet.Key.Public, Kid: null)], read);
    }

    [Fact]
    public async Task The_subject_of_a_W3C_credential_has_no_fragment()
    {
        var offered = await Offered.NewAsync(Issuer, new { format = "jwt_vc_json" });
        var token = await _wallet.TokenAsync(offered.Offer);

        var reply = await _wallet.RequestAsync(token, await _wallet.ProofByKidAsync(Kid), offered.Type.Code());

        Assert.Equal(Did, (string)Jwt.Parse(TestWallet.EncodedIn(reply)).Payload["sub"]);
    }

    [Fact]
    public async Task Only_the_key_that_the_kid_names_can_present()
    {
        var reply = await _wallet.RequestAsync(await NewTokenAsync(), await _wallet.ProofByKidAsync(Kid));
        var owner = new Holding(Issuer, null, new Held(null, TestWallet.EncodedIn(reply)), _wallet.Key);
        var stranger = owner with { Key = new TestWallet(Issuer).Key };

        Assert.Equal("valid", await Issuer.VerdictAsync(owner.Present("shop", "1"), "shop", "1"));
        Assert.Equal("wrong_holder_key", await Issuer.VerdictAsync(stranger.Present("shop", "1"), "shop", "1"));
    }

    private static void AssertConfirms(string member, JsonNode value, string credential)
    {
        var expected = new JsonObject { [member] = value };
        Assert.Equal(expected.ToJsonString(), new Held(null, credential).Claims["cnf"].ToJsonString());
    }

    private async Task<string> NewTokenAsync() =>
        await _wallet.TokenAsync(await Issuer.OfferForAsync(Samples.Entitlement()));

    private Task<Reply> PostAsync(string endpoint, string token, object body) =>
        Issuer.SendAsync("POST", $"{TestWallet.Routes}/{endpoint}", JsonSerializer.Serialize(body), bearer: token);

    private async Task<Waiting> DeferAsync(string kid)
    {
        var offered = await Offered.NewAsync(Issuer, new { needsApproval = true });
        var token = await _wallet.TokenAsync(offered.Offer);
        var reply = await _wallet.RequestAsync(token, await _wallet.ProofByKidAsync(kid), offered.Type.Code());
        return new(offered.OfferId, token, (string)reply.Json["transaction_id"]);
    }

    /// <summary>A later deferral replaces the keys of an earlier one.</summary>
    private async Task StoreDeferralAsync(Guid offerId, JsonObject keys)
    {
        Outcome<bool> Defer(Dossier dossier, Change change)
        {
            var sealedKeys = dossier.Found.Owner.SealJson(keys, $"deferred/{offerId}");
            var awaitedUntil = dossier.Found.File.Offer(offerId).AwaitedUntil.Value;
            change.Append(new OfferDeferred(offerId, sealedKeys, awaitedUntil, change.Stamp));
            return true;
        }

        var ledger = Issuer.Service<Ledger>();
        await ledger.DecideAsync<bool>(Actors.Wallet, new Locator(OfferId: offerId), Defer, CancellationToken.None);
    }

    private async Task<string> ApproveAndCollectAsync(Waiting waiting)
    {
        (await Issuer.MutateAsync("approveIssuance", new { offerId = waiting.OfferId })).Accepted();
        var reply = await PostAsync("deferred", waiting.Token, new { transaction_id = waiting.Transaction });
        return TestWallet.EncodedIn(reply);
    }

    private sealed record Waiting(string OfferId, string Token, string Transaction);
}
