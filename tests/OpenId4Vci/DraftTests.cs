using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Formats.SdJwt;
using Issuant.Tests.Support;
using Issuant.Tests.Types;
using Jose;
using Base64Url = System.Buffers.Text.Base64Url;

namespace Issuant.Tests.OpenId4Vci;

/// <summary>What drafts 13 to 15 say differently, beyond the plain request that the outside wallet makes.</summary>
[Collection(nameof(ProtocolNodes))]
public sealed class DraftTests(ProtocolNodes nodes)
{
    private const string Type = "EntitlementCredential";
    private readonly TestWallet _wallet = new(nodes.First);

    private TestIssuer Issuer => nodes.First;

    [Theory]
    [InlineData("mso_mdoc", Type, "unsupported_credential_format")]
    [InlineData("vc+sd-jwt", "NoSuchCredential", "unsupported_credential_type")]
    public async Task What_is_not_offered_is_refused_in_the_drafts_words(string format, string type, string error) =>
        (await PostAsync("credential", await TokenAsync(), new { format, vct = Vct(type), proof = await ProofAsync() })).IsError(error);

    [Fact]
    public async Task Draft_14_gets_its_batch_as_plain_strings()
    {
        string[] jwt = [await _wallet.ProofAsync(), await new TestWallet(Issuer).ProofAsync()];

        var answer = (await PostAsync("credential", await TokenAsync(), new { format = "vc+sd-jwt", vct = Vct(Type), proofs = new { jwt } })).Ok();

        Assert.Equal(["vc+sd-jwt", "vc+sd-jwt"], answer["credentials"].AsArray().Select(encoded => (string)SdJwtToken.Parse((string)encoded).Jwt.Header["typ"]));
    }

    [Fact]
    public async Task A_draft_may_ask_in_the_clear_for_an_encrypted_answer()
    {
        using var own = ECDiffieHellman.Create(ECCurve.NamedCurves.nistP256);
        var point = own.ExportParameters(includePrivateParameters: true);
        var jwk = new { kty = "EC", crv = "P-256", x = Base64Url.EncodeToString(point.Q.X), y = Base64Url.EncodeToString(point.Q.Y) };

        var reply = await PostAsync(
            "credential", await TokenAsync(), new { format = "vc+sd-jwt", vct = Vct(Type), proof = await ProofAsync(), credential_response_encryption = new { jwk, alg = "ECDH-ES", enc = "A128GCM" } });

        var answer = JsonNode.Parse(JWT.Decode(reply.Text, new Jwk(crv: "P-256", x: jwk.x, y: jwk.y, d: Base64Url.EncodeToString(point.D))));
        Assert.Equal(Status.Valid, await Issuer.StatusOfAsync(new(null, (string)answer["credential"])));
    }

    [Fact]
    public async Task A_deferred_draft_hears_issuance_pending_and_then_collects_in_its_own_dialect()
    {
        var offered = await Offered.NewAsync(Issuer, new { needsApproval = true });
        var token = await _wallet.TokenAsync(offered.Offer);
        var waiting = await PostAsync("credential", token, new { format = "vc+sd-jwt", vct = Vct(offered.Type.Code()), proof = await ProofAsync() });
        var poll = new { transaction_id = (string)waiting.Json["transaction_id"] };

        (await PostAsync("deferred", token, poll)).IsError("issuance_pending");
        (await Issuer.MutateAsync("approveIssuance", new { offerId = offered.OfferId })).Accepted();

        Assert.Equal("vc+sd-jwt", (string)SdJwtToken.Parse((string)(await PostAsync("deferred", token, poll)).Ok()["credential"]).Jwt.Header["typ"]);
    }

    [Fact]
    public async Task A_draft_names_a_W3C_credential_by_the_definition_in_its_metadata()
    {
        var offered = await Offered.NewAsync(Issuer, new { format = "jwt_vc_json" });
        var listed = (await Issuer.GetAsync("/draft13/.well-known/openid-credential-issuer")).Ok()["credential_configurations_supported"][offered.Type.Code()];

        var reply = await PostAsync(
            "credential", await _wallet.TokenAsync(offered.Offer), new { format = listed["format"], credential_definition = listed["credential_definition"], proof = await ProofAsync() });

        var types = Issuant.Formats.Jose.Jwt.Parse((string)reply.Ok()["credential"]).Payload["vc"]["type"];
        Assert.Equal(["VerifiableCredential", offered.Type.Code()], types.AsArray().GetValues<string>());
    }

    private string Vct(string type) => $"{Issuer.BaseUrl}/credentials/{type}";

    private async Task<object> ProofAsync() => new { proof_type = "jwt", jwt = await _wallet.ProofAsync() };

    private async Task<string> TokenAsync() => await _wallet.TokenAsync(await Issuer.OfferForAsync(Samples.Entitlement()));

    private Task<Reply> PostAsync(string endpoint, string token, object body) => Issuer.SendAsync("POST", $"{TestWallet.Routes}/{endpoint}", JsonSerializer.Serialize(body), bearer: token);
}
