using System.Text.Json.Nodes;
using System.Web;
using Issuant.Application.Offers;
using Issuant.Tests.OpenId4Vci;
using Issuant.Tests.Support;

namespace Issuant.Tests.Offers;

public sealed class OfferTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private readonly TestIssuer _issuer = nodes.First;
    private readonly TestWallet _wallet = new(nodes.First);
    private readonly JsonObject _record = Samples.Entitlement();

    [Fact]
    public async Task A_link_opens_many_times_on_any_node_until_its_code_is_redeemed()
    {
        var offer = await _issuer.OfferForAsync(_record);
        var byValue = new Uri((string)(await _issuer.OfferAsync((string)offer["id"], "uriByValue"))["uriByValue"]);

        var opened = await nodes.RaceAsync(6, (node, _) => node.GetAsync(TestWallet.OfferUrl(offer)));

        Assert.All(opened, reply => Assert.Equal(HttpUtility.ParseQueryString(byValue.Query)["credential_offer"], reply.Ok().ToJsonString()));
        Assert.Equal("no-store", opened[0].Headers["Cache-Control"]);
        await _wallet.TokenAsync(offer);
        Assert.Equal(410, (await nodes.Second.GetAsync(TestWallet.OfferUrl(offer))).Status);
    }

    [Fact]
    public async Task Four_mistyped_pins_and_a_forgotten_one_leave_the_offer_open()
    {
        await _issuer.OfferForAsync(_record);
        var offer = await _issuer.CreateOfferAsync(_record.Code(), txCode: true);
        var (code, pin) = (await _wallet.CodeAsync(offer), (string)offer["txCode"]);
        var asked = (await _issuer.GetAsync(TestWallet.OfferUrl(offer))).Ok()["grants"][OfferSecrets.Grant]["tx_code"];
        Assert.Matches($"^[0-9]{{{asked["length"]}}}$", pin);

        (await _wallet.RedeemAsync(code)).IsError("invalid_request");
        for (var typed = 1; typed <= 4; typed++)
            (await _wallet.RedeemAsync(code, pin[..typed])).IsError("invalid_grant");

        (await _wallet.RedeemAsync(code, pin)).Ok();
    }

    [Fact]
    public async Task An_offer_ends_after_seven_days_by_the_clock_alone()
    {
        var offer = await _issuer.OfferForAsync(_record);
        _issuer.Clock.Advance(TimeSpan.FromDays(7) - TimeSpan.FromMinutes(1));
        var code = await _wallet.CodeAsync(offer);

        _issuer.Clock.Advance(TimeSpan.FromMinutes(1));

        (await _wallet.RedeemAsync(code)).IsError("invalid_grant");
        Assert.Equal(410, (await _issuer.GetAsync(TestWallet.OfferUrl(offer))).Status);
        Assert.Equal("EXPIRED", (string)(await _issuer.OfferAsync((string)offer["id"]))["state"]);
        Assert.Empty(await OpenOffersAsync());
    }

    [Fact]
    public async Task A_nonce_and_a_token_each_last_five_minutes_and_a_sweep_frees_no_live_proof()
    {
        var early = await _wallet.ProofAsync();
        _issuer.Clock.Advance(TimeSpan.FromMinutes(1));
        var (token, proof) = (await _wallet.TokenAsync(await _issuer.OfferForAsync(_record)), await _wallet.ProofAsync());

        _issuer.Clock.Advance(TimeSpan.FromMinutes(4.5));
        (await _wallet.RequestAsync(token, early)).IsError("invalid_nonce");
        (await _wallet.RequestAsync(token, proof)).Ok();
        await SweepAsync();
        (await _wallet.RequestAsync(token, proof)).IsError("invalid_nonce");

        _issuer.Clock.Advance(TimeSpan.FromMinutes(0.5));
        (await _wallet.RequestAsync(token)).IsError("invalid_token", 401);

        _issuer.Clock.Advance(TimeSpan.FromMinutes(6));
        await SweepAsync();
        Assert.Empty(await OpenOffersAsync());
        Assert.Equal(0, await _issuer.ScalarAsync<long>("select count(*) from vault.spent_proofs"));
    }

    [Fact]
    public async Task A_token_that_lapses_unused_earns_one_new_offer_and_no_second()
    {
        await _wallet.TokenAsync(await _issuer.OfferForAsync(_record));
        await SweepAsync();
        Assert.Empty(await OpenOffersAsync());

        _issuer.Clock.Advance(TimeSpan.FromMinutes(5));
        await SweepAsync();
        await _wallet.TokenAsync(Assert.Single(await OpenOffersAsync()));

        _issuer.Clock.Advance(TimeSpan.FromMinutes(5));
        await SweepAsync();
        Assert.Empty(await OpenOffersAsync());
    }

    [Fact]
    public async Task A_credential_ends_with_the_last_day_of_its_entitlement()
    {
        var lastDay = _issuer.Clock.GetUtcNow().UtcDateTime.Date.AddDays(2);
        var held = await _issuer.IssueAsync(_record.Without("valid_from").With("valid_until", $"{lastDay:yyyy-MM-dd}"));
        var expiry = DateTimeOffset.FromUnixTimeSeconds((long)held.Claims["exp"]);
        Assert.Equal(lastDay + new TimeSpan(23, 59, 59), expiry.UtcDateTime);

        _issuer.Clock.SetUtcNow(expiry.AddMinutes(-1));
        Assert.Equal("VALID", (string)(await _issuer.CredentialAsync(held.Id))["state"]);
        _issuer.Clock.SetUtcNow(expiry);
        Assert.Equal("EXPIRED", (string)(await _issuer.CredentialAsync(held.Id))["state"]);
    }

    [Theory]
    [InlineData(2, -3600)]
    [InlineData(1234, 0)]
    public async Task Times_are_set_back_a_minute_and_rounded_down_to_the_hour(int secondsPast, int expectedOffset)
    {
        var hour = ((_issuer.Clock.GetUtcNow().ToUnixTimeSeconds() / 3600) + 1) * 3600;
        _issuer.Clock.SetUtcNow(DateTimeOffset.FromUnixTimeSeconds(hour + secondsPast));

        var claims = (await _issuer.IssueAsync(_record)).Claims;

        Assert.Equal((hour + expectedOffset, hour + expectedOffset + (365 * 86_400)), ((long)claims["iat"], (long)claims["exp"]));
    }

    private async Task<JsonArray> OpenOffersAsync() => (await _issuer.PostRecordAsync(_record)).Ok()["offers"].AsArray();

    private Task SweepAsync() => Task.WhenAll(new[] { nodes.First, nodes.Second }.Select(node => node.Service<Sweeper>().SweepAsync(TestContext.Current.CancellationToken)));
}
