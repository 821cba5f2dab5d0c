using Issuant.Application.Offers;
using Issuant.Tests.Support;

namespace Issuant.Tests.OpenId4Vci;

public sealed class TokenTests
{
    private const string Grant = $"grant_type={OfferSecrets.Grant}";
    private const string Redeem = $"{Grant}&pre-authorized_code=CODE";

    [Theory]
    [InlineData("pre-authorized_code=CODE", "invalid_request")]
    [InlineData("grant_type=client_credentials&code=CODE", "unsupported_grant_type")]
    [InlineData(Grant, "invalid_request")]
    [InlineData($"{Redeem}&pre-authorized_code=CODE", "invalid_request")]
    [InlineData($"{Redeem}&tx_code=123456", "invalid_request")]
    [InlineData($"{Redeem}x", "invalid_grant")]
    [InlineData($"{Grant}&pre-authorized_code=AAAAAAAAAAAAAAAAAAAAAA", "invalid_grant")]
    [InlineData($"{Grant}&pre-authorized_code=AAAAAAAAAAAAAAAAAAAAAB", "invalid_grant")]
    [InlineData($"{Grant}&pre-authorized_code=LINK", "invalid_grant")]
    [InlineData($"{Redeem}&authorization_details=[", "invalid_authorization_details")]
    [InlineData($"{Redeem}&authorization_details=[]", "invalid_authorization_details")]
    [InlineData(Redeem + """&authorization_details=[{"type":"payment"}]""", "invalid_authorization_details")]
    [InlineData(Redeem + """&authorization_details=[{"type":"openid_credential","credential_configuration_id":"Other"}]""", "invalid_authorization_details")]
    public async Task A_bad_request_gets_the_standards_error_and_spends_nothing(string form, string error)
    {
        var issuer = await TestCluster.SharedAsync();
        var (wallet, offer) = (new TestWallet(issuer), await issuer.OfferForAsync(Samples.Entitlement()));
        var code = await wallet.CodeAsync(offer);

        (await wallet.FormAsync(form.Replace("CODE", code).Replace("LINK", TestWallet.OfferUrl(offer).Split('/')[^1]))).IsError(error);

        (await wallet.RedeemAsync(code)).Ok();
    }

    [Fact]
    public async Task A_body_that_is_no_form_or_too_long_gets_a_protocol_error()
    {
        var issuer = await TestCluster.SharedAsync();

        (await issuer.SendAsync("POST", $"{TestWallet.Routes}/token", "{}")).IsError("invalid_request");
        (await new TestWallet(issuer).FormAsync(new('a', 70_000))).IsError("invalid_request", 413);
    }

    [Fact]
    public async Task A_token_is_a_five_minute_bearer_that_no_cache_keeps_whatever_else_the_wallet_sends()
    {
        var issuer = await TestCluster.SharedAsync();
        var wallet = new TestWallet(issuer);
        var code = await wallet.CodeAsync(await issuer.OfferForAsync(Samples.Entitlement()));

        var reply = await wallet.FormAsync($"{Grant}&pre-authorized_code={code}&client_id=any&scope=unknown&tx_code=&novel=1");

        Assert.Equal(("Bearer", 300), ((string)reply.Ok()["token_type"], (int)reply.Json["expires_in"]));
        Assert.Equal(("no-store", "no-cache"), (reply.Headers["Cache-Control"], reply.Headers["Pragma"]));
        Assert.False(reply.Json.AsObject().ContainsKey("authorization_details"));
    }

    [Fact]
    public async Task Nonces_need_no_token_differ_and_are_not_cached()
    {
        var issuer = await TestCluster.SharedAsync();

        var replies = await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => issuer.SendAsync("POST", $"{TestWallet.Routes}/nonce")));

        Assert.Distinct(replies.Select(reply => (string)reply.Ok()["c_nonce"]));
        Assert.All(replies, reply => Assert.Equal("no-store", reply.Headers["Cache-Control"]));
        Assert.Equal(405, (await issuer.GetAsync($"{TestWallet.Routes}/nonce")).Status);
    }

    [Fact]
    public async Task After_authorization_details_the_wallet_asks_by_the_identifier_that_it_was_given()
    {
        var issuer = await TestCluster.SharedAsync();
        var wallet = new TestWallet(issuer);
        var code = await wallet.CodeAsync(await issuer.OfferForAsync(Samples.Entitlement()));

        var granted = (await wallet.FormAsync(
            $$"""{{Grant}}&pre-authorized_code={{code}}&authorization_details=[{"type":"openid_credential","credential_configuration_id":"EntitlementCredential"}]""")).Ok();

        var (token, details, proof) = ((string)granted["access_token"], Assert.Single(granted["authorization_details"].AsArray()), await wallet.ProofAsync());
        Task<Reply> AskAsync(string identifier) => issuer.SendAsync(
            "POST", $"{TestWallet.Routes}/credential", $$"""{"proofs":{"jwt":["{{proof}}"]},"credential_identifier":"{{identifier}}"}""", bearer: token);

        Assert.Equal(("openid_credential", "EntitlementCredential"), ((string)details["type"], (string)details["credential_configuration_id"]));
        (await wallet.RequestAsync(token)).IsError("invalid_credential_request");
        (await AskAsync("other")).IsError("unknown_credential_identifier");
        (await AskAsync((string)details["credential_identifiers"][0])).Ok();
    }
}
