using System.Collections.Specialized;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Web;
using Issuant.Application.Grants;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;

namespace Issuant.Tests.OpenId4Vci;

[Collection(nameof(PortalNodes))]
public sealed class AuthorizationTests(PortalNodes nodes)
{
    private const string Verifier = "a-code-verifier-of-at-least-forty-three-characters", Back = "wallet-app:/back";

    private TestIssuer Issuer => nodes.Issuer;

    [Fact]
    public async Task A_wallet_starts_by_itself_and_its_code_works_once_and_only_for_it()
    {
        var record = await nodes.RegisterAsync();
        var (page, visitor) = (PageOf(await PushAsync(Issuer)), nodes.NewVisitor());

        await visitor.GetAsync(page);
        Assert.StartsWith("/my/sign-in", visitor.At, StringComparison.Ordinal);
        await visitor.PostAsync(visitor.At, ("id", record.SubjectId()));
        await visitor.PostAsync(visitor.At, ("code", await nodes.Sms.CodeAsync(record.Mobile(), 1)));
        Assert.StartsWith("/my/authorize", visitor.At, StringComparison.Ordinal);
        var answer = Answer(await GiveAsync(visitor, page, record));

        Assert.Equal(("a & b", Issuer.BaseUrl), (answer["state"], answer["iss"]));
        Assert.Equal(400, (await visitor.GetAsync(page)).Status);
        (await ExchangeAsync(answer["code"], ("code_verifier", $"{Verifier}!"))).IsError("invalid_grant");
        (await ExchangeAsync(answer["code"], ("client_id", "another"))).IsError("invalid_grant");
        (await ExchangeAsync(answer["code"], ("redirect_uri", "wallet-app:/other"))).IsError("invalid_grant");
        var replies = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => ExchangeAsync(answer["code"])));
        replies.OneWins("invalid_grant");
        var credential = TestWallet.EncodedIn(await new TestWallet(Issuer).RequestAsync((string)replies.Single(reply => reply.Status == 200).Json["access_token"]));
        Assert.Equal(record.Code(), (string)new Held(null, credential).Claims["entitlementId"]);
    }

    [Fact]
    public async Task A_person_gets_only_what_their_own_records_support()
    {
        var (own, others, draft) = (await nodes.RegisterAsync(), await nodes.RegisterAsync(), Samples.Entitlement().With("state", "draft"));
        (await Issuer.PostRecordAsync(draft.With("partner_id", own["partner_id"]))).Ok();
        var (visitor, page) = (await nodes.SignInAsync(own), PageOf(await PushAsync(Issuer)));
        await visitor.GetAsync(page);

        Assert.Equal(404, (await GiveAsync(visitor, page, others)).Status);
        Assert.Equal(404, (await GiveAsync(visitor, page, draft)).Status);
        Assert.Equal("access_denied", Answer(await visitor.PostAsync($"{page}&handler=deny"))["error"]);
    }

    [Fact]
    public async Task Another_persons_offer_gives_nothing_after_sign_in_and_its_link_holds_no_code()
    {
        var (own, others) = (await nodes.RegisterAsync(), await nodes.RegisterAsync());
        var link = await Issuer.OfferAsync((string)(await Issuer.OfferForAsync(others))["id"], "uri: uriWithSignIn");
        var (grant, details) = Assert.Single((await Issuer.GetAsync(TestWallet.OfferUrl(link))).Ok()["grants"].AsObject());
        var state = (string)details["issuer_state"];
        var (visitor, page) = (await nodes.SignInAsync(own), PageOf(await PushAsync(Issuer, ("issuer_state", state))));
        await visitor.GetAsync(page);

        Assert.Equal("authorization_code", grant);
        Assert.Equal(404, (await Issuer.GetAsync($"{TestWallet.Routes}/offers/{state}")).Status);
        Assert.Equal((404, 404), ((await GiveAsync(visitor, page, others)).Status, (await GiveAsync(visitor, page, own)).Status));
    }

    [Fact]
    public async Task An_offers_PIN_is_still_needed_and_a_sign_in_code_cannot_stand_in_for_its_link()
    {
        var record = await nodes.RegisterAsync();
        var pin = (string)(await Issuer.CreateOfferAsync(record.Code(), txCode: true))["txCode"];
        var (byCode, byLink, page) = (nodes.NewVisitor(), await nodes.SignInAsync(record), PageOf(await PushAsync(Issuer)));
        await byCode.AskForCodeAsync(record.SubjectId());
        await byCode.TypeCodeAsync(await nodes.Sms.CodeAsync(record.Mobile(), 1));

        Assert.Equal(403, (await GiveAsync(byCode, page, record, pin)).Status);
        Assert.Equal(400, (await GiveAsync(byLink, page, record, "wrong")).Status);
        Assert.NotNull(Answer(await GiveAsync(byLink, page, record, pin))["code"]);
    }

    [Fact]
    public async Task A_code_that_was_pushed_with_a_DPoP_key_needs_that_key()
    {
        var (record, wallet) = (await nodes.RegisterAsync(), new BoundWallet(Issuer));
        var code = await CodeAsync(record, ("dpop_jkt", wallet.Key.Public.Thumbprint));
        var form = $"grant_type=authorization_code&code={Uri.EscapeDataString(code)}&client_id=app&redirect_uri={Back}&code_verifier={Verifier}";

        (await ExchangeAsync(code)).IsError("invalid_grant");
        (await new BoundWallet(Issuer).FormAsync(form)).IsError("invalid_grant");
        Assert.Equal("DPoP", (string)(await wallet.FormAsync(form)).Ok()["token_type"]);
    }

    [Fact]
    public async Task A_wallet_that_pushed_authorization_details_collects_by_identifier()
    {
        var record = await nodes.RegisterAsync();
        var code = await CodeAsync(record, ("scope", ""), ("authorization_details", """[{"type": "openid_credential", "credential_configuration_id": "EntitlementCredential"}]"""));
        var tokens = (await ExchangeAsync(code)).Ok();
        var request = new { credential_identifier = tokens["authorization_details"][0]["credential_identifiers"][0], proofs = new { jwt = new[] { await new TestWallet(Issuer).ProofAsync() } } };

        var reply = await Issuer.SendAsync("POST", $"{TestWallet.Routes}/credential", JsonSerializer.Serialize(request), bearer: (string)tokens["access_token"]);

        Assert.Equal(record.Code(), (string)new Held(null, TestWallet.EncodedIn(reply)).Claims["entitlementId"]);
    }

    [Theory]
    [InlineData("code_challenge_method", "plain", "invalid_request")]
    [InlineData("code_challenge", "", "invalid_request")]
    [InlineData("response_type", "token", "unsupported_response_type")]
    [InlineData("redirect_uri", "javascript:alert(1)", "invalid_request")]
    [InlineData("redirect_uri", "http://wallet.example/back", "invalid_request")]
    [InlineData("redirect_uri", "/relative", "invalid_request")]
    [InlineData("state", "two\nlines", "invalid_request")]
    [InlineData("scope", "NoSuchCredential", "invalid_scope")]
    [InlineData("issuer_state", "made-up", "invalid_request")]
    public async Task A_bad_pushed_request_is_refused(string name, string value, string error) => (await PushAsync(Issuer, (name, value))).IsError(error);

    internal static Task<Reply> PushAsync(TestIssuer issuer, params (string, string)[] changes) => PostAsync(issuer, "par",
        [("response_type", "code"), ("client_id", "app"), ("redirect_uri", Back), ("scope", "EntitlementCredential"), ("state", "a & b"), ("code_challenge", DpopProof.Hash(Verifier)), ("code_challenge_method", "S256"), .. changes]);

    internal static string PageOf(Reply pushed) => $"/my/authorize?client_id=app&request_uri={Uri.EscapeDataString((string)pushed.Json["request_uri"])}";

    private static Task<Reply> PostAsync(TestIssuer issuer, string endpoint, (string Name, string Value)[] fields) => issuer.SendAsync(
        "POST", $"{TestWallet.Routes}/{endpoint}", string.Join('&', fields.GroupBy(field => field.Name).Select(same => $"{same.Key}={Uri.EscapeDataString(same.Last().Value)}")), BoundWallet.Form);

    private static NameValueCollection Answer(Reply reply)
    {
        Assert.StartsWith($"303 {Back}?", $"{reply.Status} {reply.Headers.GetValueOrDefault("Location")}", StringComparison.Ordinal);
        return HttpUtility.ParseQueryString(reply.Headers["Location"][Back.Length..]);
    }

    private async Task<string> CodeAsync(JsonObject record, params (string, string)[] pushed)
    {
        var (visitor, page) = (await nodes.SignInAsync(record), PageOf(await PushAsync(Issuer, pushed)));
        await visitor.GetAsync(page);
        return Answer(await GiveAsync(visitor, page, record))["code"];
    }

    private Task<Reply> ExchangeAsync(string code, params (string, string)[] changes) =>
        PostAsync(Issuer, "token", [("grant_type", "authorization_code"), ("code", code), ("client_id", "app"), ("redirect_uri", Back), ("code_verifier", Verifier), .. changes]);

    private async Task<Reply> GiveAsync(Visitor visitor, string page, JsonObject record, string pin = "") =>
        await visitor.PostAsync(page, ("record", await Issuer.RecordIdAsync(record)), ("type", "EntitlementCredential"), ("pin", pin));
}
