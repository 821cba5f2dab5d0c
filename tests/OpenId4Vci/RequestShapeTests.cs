using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Formats.SdJwt;
using Issuant.Tests.Support;
using Jose;
using Base64Url = System.Buffers.Text.Base64Url;

namespace Issuant.Tests.OpenId4Vci;

/// <summary>Drafts, batches, encryption and notifications, as they are on the wire.</summary>
[Collection(nameof(ProtocolNodes))]
public sealed class RequestShapeTests(ProtocolNodes nodes)
{
    private const string Type = "EntitlementCredential";
    private readonly TestWallet _wallet = new(nodes.First);

    private TestIssuer Issuer => nodes.First;

    [Theory]
    [InlineData("vc+sd-jwt")]
    [InlineData("dc+sd-jwt")]
    public async Task The_guides_request_gets_one_credential_in_the_format_it_named_and_a_nonce_with_its_error(string format)
    {
        var tokens = (await _wallet.RedeemAsync(await _wallet.CodeAsync(await Issuer.OfferForAsync(Samples.Entitlement())))).Ok();
        async Task<Reply> AskAsync(JsonNode nonce) => await PostAsync("credential", (string)tokens["access_token"], new
        {
            format,
            vct = $"{Issuer.BaseUrl}/credentials/{Type}",
            proof = new { proof_type = "jwt", jwt = await _wallet.ProofAsync((_, claims) => claims["nonce"] = (string)nonce) },
        });

        var refused = await AskAsync("stale");

        refused.IsError("invalid_proof");
        foreach (var nonce in new[] { refused.Json["c_nonce"], tokens["c_nonce"] })
            Assert.Equal(format, (string)SdJwtToken.Parse((string)(await AskAsync(nonce)).Ok()["credential"]).Jwt.Header["typ"]);
    }

    [Fact]
    public async Task Metadata_is_also_where_drafts_append_the_well_known_path()
    {
        var appended = (await Issuer.GetAsync("/.well-known/openid-credential-issuer")).Ok();
        var old = (await Issuer.GetAsync("/draft13/.well-known/openid-credential-issuer")).Ok();

        Assert.True(JsonNode.DeepEquals(appended, (await Issuer.GetAsync("https://issuer.example/.well-known/openid-credential-issuer/gov")).Ok()));
        Assert.Equal(($"{Issuer.BaseUrl}/draft13", "vc+sd-jwt"), ((string)old["credential_issuer"], (string)old["credential_configurations_supported"][Type]["format"]));
    }

    [Fact]
    public async Task A_batch_is_refused_whole_when_it_is_too_large_or_one_proof_is_bad()
    {
        var token = await TokenAsync();
        var proofs = await Task.WhenAll(Enumerable.Range(0, 11).Select(_ => new TestWallet(Issuer).ProofAsync()));
        Task<Reply> AskAsync(string[] jwt) => PostAsync("credential", token, new { credential_configuration_id = Type, proofs = new { jwt } });

        (await AskAsync(proofs)).IsError("invalid_credential_request");
        (await AskAsync([proofs[0], "bent"])).IsError("invalid_proof");
        Assert.Equal(2, (await AskAsync(proofs[..2])).Ok()["credentials"].AsArray().Count);
        (await AskAsync(proofs[1..3])).IsError("invalid_nonce");
    }

    [Fact]
    public async Task An_encrypted_request_is_read_on_another_node_and_answered_to_the_wallets_key()
    {
        using var own = ECDiffieHellman.Create(ECCurve.NamedCurves.nistP256);
        var (token, point) = (await TokenAsync(), own.ExportParameters(includePrivateParameters: true));
        var jwk = new { kty = "EC", crv = "P-256", alg = "ECDH-ES", x = Base64Url.EncodeToString(point.Q.X), y = Base64Url.EncodeToString(point.Q.Y) };
        var body = new { credential_configuration_id = Type, proofs = new { jwt = new[] { await _wallet.ProofAsync() } }, credential_response_encryption = new { jwk, enc = "A128GCM" } };
        var theirs = (await Issuer.GetAsync("/.well-known/openid-credential-issuer")).Ok()["credential_request_encryption"]["jwks"]["keys"][0];
        Task<Reply> SendAsync(string x, string y) => nodes.Second.SendAsync(
            "POST", $"{TestWallet.Routes}/credential", JWT.Encode(JsonSerializer.Serialize(body), new Jwk(crv: "P-256", x: x, y: y), JweAlgorithm.ECDH_ES, JweEncryption.A256GCM), "application/jwt", token);

        (await PostAsync("credential", token, body)).IsError("invalid_encryption_parameters");
        (await SendAsync(jwk.x, jwk.y)).IsError("invalid_credential_request");
        var reply = await SendAsync((string)theirs["x"], (string)theirs["y"]);

        Assert.StartsWith("application/jwt", reply.Headers["Content-Type"], StringComparison.Ordinal);
        var answer = JsonNode.Parse(JWT.Decode(reply.Text, new Jwk(crv: "P-256", x: jwk.x, y: jwk.y, d: Base64Url.EncodeToString(point.D))));
        Assert.Equal(Status.Valid, await Issuer.StatusOfAsync(new(null, (string)answer["credentials"][0]["credential"])));
    }

    [Theory]
    [InlineData("apu", "null")]
    [InlineData("apv", "7")]
    [InlineData("iat", "1.5")]
    [InlineData("kid", "[{}]")]
    public async Task An_odd_member_in_an_encrypted_requests_header_is_a_refusal(string name, string json)
    {
        var header = new JsonObject { ["alg"] = "ECDH-ES", ["enc"] = "A128GCM", ["epk"] = _wallet.Key.Public.ToJson(), [name] = JsonNode.Parse(json) };
        var request = $"{Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(header))}..{new string('A', 16)}.AAAA.{new string('A', 22)}";

        (await Issuer.SendAsync("POST", $"{TestWallet.Routes}/credential", request, "application/jwt", await TokenAsync())).IsError("invalid_credential_request");
    }

    [Fact]
    public async Task The_older_issuer_signs_under_the_older_name_when_no_format_is_named()
    {
        var jwt = await _wallet.ProofAsync((_, claims) => claims["aud"] = $"{Issuer.BaseUrl}/draft13");

        var reply = await PostAsync("draft13/credential", await TokenAsync(), new { credential_configuration_id = Type, proof = new { proof_type = "jwt", jwt } });

        Assert.Equal("vc+sd-jwt", (string)SdJwtToken.Parse((string)reply.Ok()["credential"]).Jwt.Header["typ"]);
    }

    [Fact]
    public async Task A_notification_counts_once_and_only_from_the_wallet_that_was_given_its_id()
    {
        var token = await TokenAsync();
        var id = (string)(await _wallet.RequestAsync(token)).Ok()["notification_id"];
        var report = new { notification_id = id, @event = "credential_failure", event_description = "The phone of María is full" };

        (await PostAsync("notification", await TokenAsync(), report)).IsError("invalid_notification_id");
        (await PostAsync("notification", token, report with { @event = "credential_eaten" })).IsError("invalid_notification_request");
        Assert.Equal((204, 204), ((await PostAsync("notification", token, report)).Status, (await PostAsync("notification", token, report)).Status));

        var stored = await Issuer.ScalarAsync<string>("select string_agg(data::text, '|') from issuant.mt_events where type = 'credential_reported'");
        Assert.DoesNotContain("phone", Assert.Single(stored.Split('|')), StringComparison.Ordinal);
    }

    private async Task<string> TokenAsync() => await _wallet.TokenAsync(await Issuer.OfferForAsync(Samples.Entitlement()));

    private Task<Reply> PostAsync(string endpoint, string token, object body) => Issuer.SendAsync("POST", $"{TestWallet.Routes}/{endpoint}", JsonSerializer.Serialize(body), bearer: token);
}
