using System.Text.Json.Nodes;
using Issuant.Api.Inspect;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;
using Issuant.Tests.Browser;
using Issuant.Tests.Outside;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;
using Issuant.Tests.Types;
using Issuant.Tests.Verification;

namespace Issuant.Tests.OpenId4Vci;

/// <summary>The outside wallet, over real HTTP.</summary>
public sealed class JourneyTests(JourneyTests.Node node) : IClassFixture<JourneyTests.Node>
{
    // The outside wallet dates its proofs by the real clock.
    private TestIssuer Issuer { get; } = node.Issuer.CatchUpWithRealTime();

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task Each_grant_works_with_and_without_DPoP_and_the_wallet_reports_back(bool signIn, bool dpop)
    {
        var record = Samples.Entitlement();
        var id = (string)(await Issuer.OfferForAsync(record))["id"];
        var offerUri = (string)(await Issuer.OfferAsync(id, signIn ? "uri: uriWithSignIn" : "uri"))["uri"];

        var result = await OutsideTools.JourneyAsync(new { offerUri, dpop, cookie = signIn ? await CookieAsync(record) : null });

        Assert.Equal(dpop ? "DPoP" : "Bearer", (string)result["tokenType"]);
        var verified = await OutsideTools.VerifyAsync(new { credential = Assert.Single(Credentials(result)) });
        Assert.Equal(("valid", record.Code()), ((string)verified["status"], (string)verified["claims"]["entitlementId"]));
        var wallet = await Issuer.GraphQLAsync("query($id: String!) { wallet(subjectId: $id) { credentials { nodes { walletReport } } } }", new { id = record.SubjectId() });
        Assert.Equal(["ACCEPTED"], wallet["credentials"]["nodes"].Each("walletReport"));
    }

    [Fact]
    public async Task A_batch_shares_no_key_salt_or_index_and_is_revoked_together()
    {
        var offered = await Offered.NewAsync(Issuer, new { });

        Held[] copies = [.. Credentials(await OutsideTools.JourneyAsync(new { offerUri = (string)offered.Offer["uri"], batch = 10 })).Select(encoded => new Held(null, encoded))];

        Assert.Equal(10, copies.Select(copy => copy.Claims["cnf"].ToJsonString()).Distinct().Count());
        Assert.Equal(10, copies.Select(copy => copy.Index).Distinct().Count());
        Assert.Distinct(copies.SelectMany(copy => SdJwtToken.Parse(copy.Encoded).Disclosures.Select(disclosure => disclosure.Digest)));
        Assert.All(await Task.WhenAll(copies.Select(Issuer.StatusOfAsync)), status => Assert.Equal(Status.Valid, status));
        (await Issuer.OrderAsync("revoke", await offered.CredentialIdAsync())).Accepted();
        Assert.All(await Task.WhenAll(copies.Select(Issuer.StatusOfAsync)), status => Assert.Equal(Status.Revoked, status));
    }

    [Fact]
    public async Task A_deferred_credential_comes_encrypted_once_it_is_approved()
    {
        var offered = await Offered.NewAsync(Issuer, new { needsApproval = true });

        var result = await OutsideTools.JourneyAsync(new { offerUri = (string)offered.Offer["uri"], encrypt = true, approveWith = TestIssuer.AdminKey });

        Assert.True((bool)result["waited"]);
        Assert.Equal("valid", (string)(await OutsideTools.VerifyAsync(new { credential = Assert.Single(Credentials(result)) }))["status"]);
        await Issuer.ReplaysCleanlyAsync();
    }

    [Fact]
    public async Task A_wallet_renews_with_its_refresh_token()
    {
        var offered = await Offered.NewAsync(Issuer, new { allowRefresh = true });

        var held = Credentials(await OutsideTools.JourneyAsync(new { offerUri = (string)offered.Offer["uri"], dpop = true, renew = true }));

        Assert.Equal([Status.Revoked, Status.Valid], await Task.WhenAll(held.Select(encoded => Issuer.StatusOfAsync(new(null, encoded)))));
        await Issuer.ReplaysCleanlyAsync();
    }

    [Theory]
    [InlineData("uri", true, "Draft15", "dc+sd-jwt")]
    [InlineData("uriForDraft13", false, "Draft14", "vc+sd-jwt")]
    public async Task A_draft_wallet_is_answered_in_its_own_dialect(string link, bool draft15, string version, string typ)
    {
        var id = (string)(await Issuer.OfferForAsync(Samples.Entitlement()))["id"];

        var result = await OutsideTools.JourneyAsync(new { offerUri = (string)(await Issuer.OfferAsync(id, link))[link], draft15 });

        Assert.Equal((version, typ), ((string)result["version"], (string)SdJwtToken.Parse(Assert.Single(Credentials(result))).Jwt.Header["typ"]));
    }

    [Fact]
    public async Task Outside_libraries_check_a_W3C_credential_and_read_both_its_bitstring_lists()
    {
        var offered = await Offered.NewAsync(Issuer, new { format = "jwt_vc_json" });
        var credential = Assert.Single(Credentials(await OutsideTools.JourneyAsync(new { offerUri = (string)offered.Offer["uri"] })));
        async Task<(bool Suspended, bool Revoked)> ReadAsync()
        {
            var read = await OutsideTools.W3cAsync(new { credential });
            Assert.Equal(10, (int)read["subject"]["amount"]);
            return ((bool)read["suspension"], (bool)read["revocation"]);
        }

        Assert.StartsWith("did:jwk:", (string)Jwt.Parse(credential).Payload["sub"], StringComparison.Ordinal);
        Assert.Equal((false, false), await ReadAsync());
        (await Issuer.OrderAsync("suspend", await offered.CredentialIdAsync())).Accepted();
        Assert.Equal((true, false), await ReadAsync());
        (await Issuer.OrderAsync("revoke", await offered.CredentialIdAsync())).Accepted();
        Assert.Equal((false, true), await ReadAsync());

        Assert.Contains("Zoë Fictional", await InspectCommand.RunAsync(credential, json: false, Stream.Null, DateTimeOffset.UtcNow, CancellationToken.None), StringComparison.Ordinal);
        var preview = await Issuer.PreviewAsync(new { credentialType = offered.Type.Code(), recordKey = offered.Record["id"].ToString() });
        Assert.Equal([false, false], preview["claims"].AsArray().Select(claim => (bool)claim["disclosable"]));
        await Issuer.SettledCheckpointAsync();
        Assert.NotNull(await Issuer.GraphQLAsync("query($credential: String!) { issuanceProof(credential: $credential) { portable } }", new { credential }));
    }

    [Fact]
    public async Task A_browser_signs_in_and_is_sent_back_to_the_wallet_with_a_code()
    {
        var record = Samples.Entitlement();
        await Issuer.IssueAsync(record);
        await Issuer.OfferForAsync(record.With("code", $"{record.Code()}-2").With("cycle_id.name", "Second Quarter"));
        var back = $"http://127.0.0.1:{new Uri(Issuer.BaseUrl).Port}/gov/health/live";

        var page = AuthorizationTests.PageOf(await AuthorizationTests.PushAsync(Issuer, ("redirect_uri", back)));
        await Chromium.RunAsync("authorize.mjs", new { link = await Issuer.LinkAsync(record), page = Issuer.BaseUrl + page, back });

        var wallet = await Issuer.GraphQLAsync("query($id: String!) { wallet(subjectId: $id) { offers { nodes { state } } } }", new { id = record.SubjectId() });
        Assert.Equal(2, wallet["offers"]["nodes"].Each("state").Count(state => state is "REDEEMED"));
    }

    private static string[] Credentials(JsonObject result) => [.. result["credentials"].AsArray().Select(credential => (string)credential)];

    private async Task<string> CookieAsync(JsonObject record)
    {
        using var handler = new HttpClientHandler();
        using var browser = new HttpClient(handler);
        var link = new Uri(await Issuer.LinkAsync(record));
        using var form = new FormUrlEncodedContent([new("__RequestVerificationToken", Visitor.Token().Match(await browser.GetStringAsync(link)).Groups[1].Value)]);
        (await browser.PostAsync(link, form)).EnsureSuccessStatusCode();
        return handler.CookieContainer.GetCookieHeader(link);
    }

    public sealed class Node : IAsyncLifetime
    {
        internal TestIssuer Issuer { get; private set; }

        public async ValueTask InitializeAsync() => Issuer = await TestIssuer.StartAsync(new() { OnSocket = true, BasePath = "/gov" });

        public ValueTask DisposeAsync() => Issuer.DisposeAsync();
    }
}
