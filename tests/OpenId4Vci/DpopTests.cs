using System.Text.Json.Nodes;
using Issuant.Application.Grants;
using Issuant.Tests.Support;

namespace Issuant.Tests.OpenId4Vci;

[Collection(nameof(ProtocolNodes))]
public sealed class DpopTests(ProtocolNodes nodes)
{
    private TestIssuer Issuer => nodes.First;

    [Fact]
    public void The_RFCs_proofs_verify_and_give_its_thumbprint()
    {
        var vectors = Formats.Samples.Vectors("dpop-and-thumbprints.json");

        Assert.NotEmpty(vectors["dpop_proofs"].AsArray());
        Assert.All(vectors["dpop_proofs"].AsArray(), vector => Assert.Equal((string)vector["jkt"], DpopProof.Verify(
            (string)vector["proof"], (string)vector["payload"]["htm"], (string)vector["payload"]["htu"], (string)vector["access_token"], DateTimeOffset.FromUnixTimeSeconds((long)vector["payload"]["iat"])).Jkt));
        Assert.Equal((string)vectors["pkce_s256"]["code_challenge"], DpopProof.Hash((string)vectors["pkce_s256"]["code_verifier"]));
    }

    [Fact]
    public async Task A_bent_proof_is_refused_for_its_own_reason_and_spends_no_code()
    {
        var (wallet, offer) = (new BoundWallet(Issuer), await Issuer.OfferForAsync(Samples.Entitlement()));
        (string Named, Action<JsonObject, JsonObject> Bend)[] bends =
        [
            ("typ", (header, _) => header["typ"] = "JWT"),
            ("signature", (header, _) => header["jwk"] = new BoundWallet(Issuer).Key.Public.ToJson()),
            ("jti", (_, claims) => claims.Remove("jti")),
            ("htm", (_, claims) => claims["htm"] = "GET"),
            // The address that the node itself sees behind a proxy.
            ("htu", (_, claims) => claims["htu"] = $"http://localhost/gov{TestWallet.Routes}/token"),
            ("iat", (_, claims) => claims["iat"] = (long)claims["iat"] - 400),
        ];

        foreach (var (named, bend) in bends)
        {
            var reply = await wallet.RedeemAsync(offer, wallet.Proof("token", bend: bend));
            reply.IsError("invalid_dpop_proof");
            Assert.Contains(named, reply.Text, StringComparison.Ordinal);
        }

        Assert.Equal("DPoP", (string)(await wallet.RedeemAsync(offer)).Ok()["token_type"]);
    }

    [Fact]
    public async Task A_bound_token_needs_its_own_key_and_a_proof_counts_once_across_nodes()
    {
        var wallet = new BoundWallet(Issuer);
        var tokens = (await wallet.RedeemAsync(await Issuer.OfferForAsync(Samples.Entitlement()))).Ok();
        var proof = wallet.Proof("credential", (string)tokens["access_token"]);

        (await new TestWallet(Issuer).RequestAsync((string)tokens["access_token"])).IsError("invalid_token", 401);
        (await new BoundWallet(Issuer).RequestAsync(tokens)).IsError("invalid_dpop_proof", 401);
        (await wallet.RequestAsync(tokens, wallet.Proof("credential", "another token"))).IsError("invalid_dpop_proof", 401);
        var replies = await Task.WhenAll(Enumerable.Range(0, 8).Select(i => (wallet with { Issuer = i % 2 == 0 ? nodes.First : nodes.Second }).RequestAsync(tokens, proof)));

        Assert.Equal([200, 401, 401, 401, 401, 401, 401, 401], replies.Select(reply => reply.Status).Order());
    }

    [Fact]
    public async Task Settings_demand_DPoP_and_a_server_nonce()
    {
        await using var strict = await TestIssuer.StartAsync(new() { Settings = { ["Issuant:Dpop:Required"] = "true", ["Issuant:Dpop:RequireNonce"] = "true" } });
        var (plain, wallet, offer) = (new TestWallet(strict), new BoundWallet(strict), await strict.OfferForAsync(Samples.Entitlement()));

        (await plain.RedeemAsync(await plain.CodeAsync(offer))).IsError("invalid_dpop_proof");
        var asked = await wallet.RedeemAsync(offer);
        asked.IsError("use_dpop_nonce");
        var informed = wallet with { Nonce = asked.Headers["DPoP-Nonce"] };
        var tokens = (await informed.RedeemAsync(offer)).Ok();

        (await wallet.RequestAsync(tokens)).IsError("use_dpop_nonce", 401);
        Assert.Equal(Status.Valid, await strict.StatusOfAsync(await informed.HoldAsync(tokens)));
    }
}
