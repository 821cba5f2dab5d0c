using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Tests.Support;
using Issuant.Tests.Types;

namespace Issuant.Tests.OpenId4Vci;

[Collection(nameof(ProtocolNodes))]
public sealed class DeferredTests(ProtocolNodes nodes)
{
    private readonly TestWallet _wallet = new(nodes.First);

    private TestIssuer Issuer => nodes.First;

    [Fact]
    public async Task A_wallet_waits_for_days_and_collects_once_on_any_node()
    {
        var (offered, tokens, transaction) = await WaitAsync();
        Assert.Equal(202, (await PollAsync(tokens, transaction)).Status);
        Assert.Contains(offered.OfferId, (await Issuer.GraphQLAsync("{ awaitingApproval { nodes { id } } }"))["nodes"].Each("id"));

        Issuer.Clock.Advance(TimeSpan.FromDays(3));
        (await PollAsync(tokens, transaction)).IsError("invalid_token", 401);
        (await Issuer.MutateAsync("approveIssuance", new { offerId = offered.OfferId })).Accepted();
        var later = (await _wallet.FormAsync($"grant_type=refresh_token&refresh_token={tokens["refresh_token"]}")).Ok();

        var held = new Held(null, TestWallet.EncodedIn(await PollAsync(later, transaction)));
        Assert.True(JsonNode.DeepEquals(_wallet.Key.Public.ToJson(), held.Claims["cnf"]["jwk"]));
        (await PollAsync(later, transaction)).IsError("invalid_transaction_id");
        (await _wallet.FormAsync($"grant_type=refresh_token&refresh_token={later["refresh_token"]}")).IsError("invalid_grant");
        await Issuer.ReplaysCleanlyAsync();
    }

    [Fact]
    public async Task A_rejection_ends_the_wait_and_holds_the_record()
    {
        var (offered, tokens, transaction) = await WaitAsync();

        (await Issuer.MutateAsync("rejectIssuance", new { offerId = offered.OfferId })).Accepted();

        (await PollAsync(tokens, transaction)).IsError("credential_request_denied");
        Assert.Equal("NOT_AWAITING_APPROVAL", (await Issuer.MutateAsync("approveIssuance", new { offerId = offered.OfferId })).RefusalCode());
        Assert.Empty((await offered.PostAsync("amount", 20)).AsArray());
    }

    [Fact]
    public async Task An_approval_does_not_cover_other_claims_or_another_wallets_transaction()
    {
        var ((offered, tokens, transaction), (_, otherTokens, _)) = (await WaitAsync(), await WaitAsync());
        (await Issuer.MutateAsync("approveIssuance", new { offerId = offered.OfferId })).Accepted();

        (await PollAsync(otherTokens, transaction)).IsError("invalid_transaction_id");
        await offered.PostAsync("amount", 9000);
        (await PollAsync(tokens, transaction)).IsError("credential_request_denied");
    }

    [Fact]
    public async Task An_approval_does_not_cover_a_change_that_only_a_newer_type_version_reads()
    {
        var (offered, tokens, transaction) = await WaitAsync();
        (await Issuer.MutateAsync("approveIssuance", new { offerId = offered.OfferId })).Accepted();

        (await Issuer.SendTypeAsync(offered.Type.With("mapping", "{amount: (.bonus // .amount)}"))).Accepted();
        await offered.PostAsync("bonus", 9000);

        (await PollAsync(tokens, transaction)).IsError("credential_request_denied");
    }

    private Task<Reply> PollAsync(JsonNode tokens, string transaction) =>
        nodes.Second.SendAsync("POST", $"{TestWallet.Routes}/deferred", JsonSerializer.Serialize(new { transaction_id = transaction }), bearer: (string)tokens["access_token"]);

    private async Task<(Offered, JsonNode Tokens, string Transaction)> WaitAsync()
    {
        var offered = await Offered.NewAsync(Issuer, new { needsApproval = true });
        var tokens = (await _wallet.RedeemAsync(await _wallet.CodeAsync(offered.Offer))).Ok();
        var reply = await _wallet.RequestAsync((string)tokens["access_token"], type: offered.Type.Code());
        Assert.Equal(202, reply.Status);
        return (offered, tokens, (string)reply.Json["transaction_id"]);
    }
}
