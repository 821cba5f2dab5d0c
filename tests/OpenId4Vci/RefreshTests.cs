using System.Text.Json.Nodes;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;
using Issuant.Tests.Types;

namespace Issuant.Tests.OpenId4Vci;

[Collection(nameof(ProtocolNodes))]
public sealed class RefreshTests(ProtocolNodes nodes)
{
    private readonly BoundWallet _wallet = new(nodes.First);

    private TestIssuer Issuer => nodes.First;

    [Fact]
    public async Task A_refresh_token_picks_up_changed_claims_and_is_rotated()
    {
        var (offered, tokens, first) = await HoldAsync();
        await offered.PostAsync("amount", 20);

        var replies = await Task.WhenAll(Enumerable.Range(0, 6).Select(i => (_wallet with { Issuer = i % 2 == 0 ? nodes.First : nodes.Second }).RefreshAsync(tokens)));

        replies.OneWins("invalid_grant");
        var renewed = replies.Single(reply => reply.Status == 200).Json;
        var second = await _wallet.HoldAsync(renewed);
        Assert.Equal((20, Status.Valid, Status.Revoked), ((int)second.Claims["amount"], await Issuer.StatusOfAsync(second), await Issuer.StatusOfAsync(first)));
        (await new BoundWallet(Issuer).RefreshAsync(renewed)).IsError("invalid_grant");
        (await new TestWallet(Issuer).FormAsync($"grant_type=refresh_token&refresh_token={renewed["refresh_token"]}")).IsError("invalid_grant");
        Assert.Equal(Status.Valid, await Issuer.StatusOfAsync(await _wallet.HoldAsync((await _wallet.RefreshAsync(renewed)).Ok())));
        await Issuer.ReplaysCleanlyAsync();
    }

    [Fact]
    public async Task Only_a_type_that_allows_it_gives_one_and_only_to_a_bound_wallet()
    {
        var (plain, offered) = (new TestWallet(Issuer), await Offered.NewAsync(Issuer, new { allowRefresh = true }));

        Assert.Null((await plain.RedeemAsync(await plain.CodeAsync(offered.Offer))).Ok()["refresh_token"]);
        Assert.Null((await _wallet.RedeemAsync(await Issuer.OfferForAsync(Samples.Entitlement()))).Ok()["refresh_token"]);
    }

    [Theory]
    [InlineData("revoked")]
    [InlineData("revoked, then offered again")]
    [InlineData("moved to another phone")]
    [InlineData("offered to another phone")]
    [InlineData("cancelled")]
    [InlineData("phone lost")]
    [InlineData("erased")]
    public async Task It_dies_for_good(string fate)
    {
        var (offered, tokens, _) = await HoldAsync();
        Task<JsonNode> OfferAgainAsync() => Issuer.CreateOfferAsync(offered.Record["id"].ToString(), credentialType: offered.Type.Code());

        if (fate.StartsWith("revoked", StringComparison.Ordinal))
            (await Issuer.OrderAsync("revoke", await offered.CredentialIdAsync())).Accepted();
        await (fate switch
        {
            "revoked, then offered again" => OfferAgainAsync(),
            "moved to another phone" => new TestWallet(Issuer).CollectAsync(await OfferAgainAsync(), offered.Type.Code()),
            "offered to another phone" => OfferAgainAsync(),
            "cancelled" => offered.PostAsync("state", "cancelled"),
            "phone lost" => LosePhoneAsync(offered),
            "erased" => Issuer.MutateAsync("eraseSubject", new { subjectId = offered.Record.SubjectId(), reason = "Asked." }),
            _ => Task.CompletedTask,
        });

        (await _wallet.RefreshAsync(tokens)).IsError("invalid_grant");
        Issuer.Clock.Advance(TimeSpan.FromDays(8));
        (await _wallet.RefreshAsync(tokens)).IsError("invalid_grant");
    }

    [Fact]
    public async Task A_lost_phone_ends_it_even_when_there_was_nothing_left_to_revoke()
    {
        var (offered, tokens, _) = await HoldAsync();
        await offered.PostAsync("state", "cancelled");
        await LosePhoneAsync(offered);

        await offered.PostAsync("partner_id.name", "Zoë Renamed");

        (await _wallet.RefreshAsync(tokens)).IsError("invalid_grant");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_operator_ends_it_after_its_credential_has_expired(bool byBatch)
    {
        var offered = await Offered.NewAsync(Issuer, new { allowRefresh = true, validityDays = 1 });
        var tokens = (await _wallet.RedeemAsync(offered.Offer)).Ok();
        await _wallet.HoldAsync(tokens);
        Issuer.Clock.Advance(TimeSpan.FromDays(3));

        if (byBatch)
            await Issuer.RunAsync(await Issuer.PlanAsync(new { action = "REVOKE", credentialType = offered.Type.Code() }));
        else
            (await Issuer.OrderAsync("revoke", await offered.CredentialIdAsync())).Accepted();

        (await _wallet.RefreshAsync(tokens)).IsError("invalid_grant");
        await Issuer.ReplaysCleanlyAsync();
    }

    [Fact]
    public async Task A_wallet_that_never_collected_renews_nothing()
    {
        var tokens = (await _wallet.RedeemAsync((await Offered.NewAsync(Issuer, new { allowRefresh = true })).Offer)).Ok();
        Issuer.Clock.Advance(TimeSpan.FromMinutes(6));

        (await _wallet.RefreshAsync(tokens)).IsError("invalid_grant");
    }

    [Fact]
    public async Task A_renewal_keeps_the_need_for_an_operators_PIN()
    {
        var offered = await Offered.NewAsync(Issuer, new { allowRefresh = true });
        var offer = await Issuer.CreateOfferAsync(offered.Record["id"].ToString(), txCode: true, offered.Type.Code());
        var code = await new TestWallet(Issuer).CodeAsync(offer);
        var tokens = (await _wallet.FormAsync($"grant_type={Application.Offers.OfferSecrets.Grant}&pre-authorized_code={code}&tx_code={offer["txCode"]}")).Ok();
        await _wallet.HoldAsync(tokens);
        await _wallet.HoldAsync((await _wallet.RefreshAsync(tokens)).Ok());

        Assert.NotNull(Assert.Single((await offered.PostAsync("amount", 20)).AsArray())["txCode"]);
        await Issuer.ReplaysCleanlyAsync();
    }

    private async Task LosePhoneAsync(Offered offered)
    {
        var visitor = new Visitor(Issuer);
        await visitor.FollowLinkAsync(await Issuer.LinkAsync(offered.Record));
        await visitor.PostAsync("/my/lost-phone", ("number", "kept"));
        Assert.Contains("phone-lost", visitor.At, StringComparison.Ordinal);
    }

    private async Task<(Offered, JsonNode Tokens, Held)> HoldAsync()
    {
        var offered = await Offered.NewAsync(Issuer, new { allowRefresh = true });
        var tokens = (await _wallet.RedeemAsync(offered.Offer)).Ok();
        return (offered, tokens, await _wallet.HoldAsync(tokens));
    }
}
