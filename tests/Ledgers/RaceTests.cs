using System.Buffers.Text;
using System.Globalization;
using System.Numerics;
using Issuant.Formats.Jose;
using Issuant.Tests.OpenId4Vci;
using Issuant.Tests.Support;

namespace Issuant.Tests.Ledgers;

public sealed class RaceTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private readonly TestIssuer _issuer = nodes.First;
    private readonly TestWallet _wallet = new(nodes.First);

    [Fact]
    public async Task Twenty_redemptions_of_one_code_give_one_token()
    {
        var code = await _wallet.CodeAsync(await _issuer.OfferForAsync(Samples.Entitlement()));

        (await nodes.RaceAsync(20, (node, _) => new TestWallet(node).RedeemAsync(code))).OneWins("invalid_grant");
    }

    [Fact]
    public async Task Twenty_wrong_pins_at_once_count_as_five_and_lock_the_offer()
    {
        var record = Samples.Entitlement();
        await _issuer.OfferForAsync(record);
        var offer = await _issuer.CreateOfferAsync(record.Code(), txCode: true);
        var code = await _wallet.CodeAsync(offer);

        var replies = await nodes.RaceAsync(20, (node, i) => new TestWallet(node).RedeemAsync(code, $"{i}"));

        Assert.All(replies, reply => reply.IsError("invalid_grant"));
        Assert.Equal("""{"state":"LOCKED","wrongPins":5}""", (await _issuer.OfferAsync((string)offer["id"], "state wrongPins")).ToJsonString());
        (await _wallet.RedeemAsync(code, (string)offer["txCode"])).IsError("invalid_grant");
        Assert.Empty((await _issuer.PostRecordAsync(record)).Ok()["offers"].AsArray());
    }

    [Fact]
    public async Task One_proof_sent_eight_times_gives_one_credential()
    {
        var offer = await _issuer.OfferForAsync(Samples.Entitlement());
        var (token, proof) = (await _wallet.TokenAsync(offer), await _wallet.ProofAsync());

        (await nodes.RaceAsync(8, (node, _) => new TestWallet(node).RequestAsync(token, proof))).OneWins("invalid_nonce");

        Assert.Equal(1, (int)(await _issuer.OfferAsync((string)offer["id"], "credential { copies }"))["credential"]["copies"]);
    }

    [Fact]
    public async Task A_spent_proof_stays_spent_with_its_signature_mirrored()
    {
        var (token, proof) = (await _wallet.TokenAsync(await _issuer.OfferForAsync(Samples.Entitlement())), await _wallet.ProofAsync());
        var twin = Mirrored(proof);
        Assert.NotEqual(proof, twin);
        Assert.True(Jwt.Parse(twin).IsSignedBy(_wallet.Key.Public));

        (await _wallet.RequestAsync(token, proof)).Ok();

        (await new TestWallet(nodes.Second).RequestAsync(token, twin)).IsError("invalid_nonce");
    }

    [Fact]
    public async Task One_proof_serves_one_of_eight_offers_and_costs_the_others_nothing()
    {
        var tokens = await nodes.RaceAsync(8, async (node, _) => await _wallet.TokenAsync(await node.OfferForAsync(Samples.Entitlement())));
        var proof = await _wallet.ProofAsync();

        (await nodes.RaceAsync(8, (node, i) => new TestWallet(node).RequestAsync(tokens[i], proof))).OneWins("invalid_nonce");

        Assert.All(await nodes.RaceAsync(8, (node, i) => new TestWallet(node).RequestAsync(tokens[i])), reply => reply.Ok());
    }

    [Fact]
    public async Task Two_hundred_issuances_across_rollovers_share_no_index_and_follow_no_order()
    {
        var held = await nodes.RaceAsync(200, (node, _) => node.IssueAsync(Samples.Entitlement()));

        Assert.Equal(200, held.Select(one => (one.ListUri, one.Index)).Distinct().Count());
        Assert.All(held, one => Assert.InRange(one.Index, 0, TwoNodes.ListSize - 1));
        Assert.InRange(held.DistinctBy(one => one.ListUri).Count(), 4, 8);
        foreach (var one in held.DistinctBy(one => one.ListUri))
            Assert.Equal(200, (await nodes.Second.GetAsync(one.ListUri)).Status);

        var inTurn = new List<int>();
        while (inTurn.Count < 20)
            inTurn.Add((await _issuer.IssueAsync(Samples.Entitlement())).Index);
        Assert.InRange(inTurn.Zip(inTurn.Skip(1), (before, after) => after - before).Distinct().Count(), 8, 19);
    }

    [Fact]
    public async Task Fifty_revocations_at_once_each_show_on_the_other_node_and_touch_no_neighbour()
    {
        var held = await nodes.RaceAsync(60, (_, _) => _issuer.IssueAsync(Samples.Entitlement()));

        var seenAtOnce = await nodes.RaceAsync(50, async (node, i) =>
        {
            (await node.OrderAsync("revoke", held[i].Id)).Accepted();
            return await (node == _issuer ? nodes.Second : _issuer).StatusOfAsync(held[i]);
        });

        Assert.All(seenAtOnce, status => Assert.Equal(Status.Revoked, status));
        Assert.Equal(held.Select((_, i) => i < 50 ? Status.Revoked : Status.Valid), await nodes.RaceAsync(60, (node, i) => node.StatusOfAsync(held[i])));
    }

    [Theory]
    [InlineData("redemption")]
    [InlineData("collection")]
    [InlineData("copy")]
    public async Task A_cancellation_that_meets_a_wallet_leaves_no_valid_credential(string step)
    {
        for (var round = 0; round < 10; round++)
        {
            var record = Samples.Entitlement();
            var (code, proof) = (await _wallet.CodeAsync(await _issuer.OfferForAsync(record)), await _wallet.ProofAsync());
            var redeemed = step is "redemption" ? null : await _wallet.RedeemAsync(code);
            if (step is "copy")
                (await _wallet.RequestAsync((string)redeemed.Ok()["access_token"])).Ok();

            var cancelling = Task.Run(() => nodes.Second.PostRecordAsync(record.With("state", "cancelled")));
            redeemed ??= await _wallet.RedeemAsync(code);
            var collected = redeemed.Status == 200 ? await _wallet.RequestAsync((string)redeemed.Json["access_token"], proof) : null;
            (await cancelling).Ok();

            if (collected is null)
                redeemed.IsError("invalid_grant");
            else if (collected.Status == 200)
                Assert.Equal(Status.Revoked, await _issuer.StatusOfAsync(new(null, TestWallet.EncodedIn(collected))));
            else
                collected.IsError("credential_request_denied");
        }
    }

    [Fact]
    public async Task Twenty_first_posts_of_one_record_make_one_offer()
    {
        var record = Samples.Entitlement();

        var answers = await nodes.RaceAsync(20, async (node, _) => (await node.PostRecordAsync(record)).Ok());

        Assert.Single(answers, answer => (bool)answer["changed"]);
        Assert.Single(answers.Select(answer => (string)Assert.Single(answer["offers"].AsArray())["id"]).Distinct());
    }

    [Fact]
    public async Task Twenty_first_records_of_one_person_share_one_wallet()
    {
        var record = Samples.Entitlement();

        await nodes.RaceAsync(20, (node, i) => node.OfferForAsync(record.With("code", $"{record.Code()}-{i}")));

        var wallet = await _issuer.GraphQLAsync("query($id: String!) { wallet(subjectId: $id) { offers(first: 30) { nodes { id } } } }", new { id = record.SubjectId() });
        Assert.Equal(20, wallet["offers"]["nodes"].AsArray().Count);
    }

    // (r, s) becomes (r, n - s), where n is the order of P-256.
    private static string Mirrored(string proof)
    {
        var order = BigInteger.Parse("0FFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551", NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        var start = proof.LastIndexOf('.') + 1;
        var signature = Base64Url.DecodeFromChars(proof.AsSpan(start));
        var s = (order - new BigInteger(signature.AsSpan(32), isUnsigned: true, isBigEndian: true)).ToByteArray(isUnsigned: true, isBigEndian: true);
        return proof[..start] + Base64Url.EncodeToString([.. signature[..32], .. new byte[32 - s.Length], .. s]);
    }
}
