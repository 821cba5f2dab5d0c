using System.Text.Json.Nodes;
using Issuant.Formats;
using Issuant.Formats.Dids;
using Issuant.Formats.Jose;
using Issuant.Tests.Support;

namespace Issuant.Tests.OpenId4Vci;

public sealed class CredentialRequestTests : IAsyncLifetime
{
    private const string Route = $"{TestWallet.Routes}/credential";
    private TestIssuer _issuer;
    private TestWallet _wallet;
    private string _token;

    public async ValueTask InitializeAsync()
    {
        _issuer = await TestCluster.SharedAsync();
        _wallet = new(_issuer);
        _token = await _wallet.TokenAsync(await _issuer.OfferForAsync(Samples.Entitlement()));
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Theory]
    [InlineData("{", "invalid_credential_request")]
    [InlineData("[]", "invalid_credential_request")]
    [InlineData("{<proofs>}", "invalid_credential_request")]
    [InlineData("""{<type>,<proofs>,"credential_identifier":"x"}""", "invalid_credential_request")]
    [InlineData("""{<type>,"proofs":{"jwt":[<proof>,<proof>,<proof>,<proof>,<proof>,<proof>,<proof>,<proof>,<proof>,<proof>,<proof>]}}""", "invalid_credential_request")]
    [InlineData("""{<proofs>,"credential_identifier":"EntitlementCredential"}""", "unknown_credential_identifier")]
    [InlineData("""{<proofs>,"credential_configuration_id":"Ñ\"\u0000"}""", "unknown_credential_configuration")]
    [InlineData("""{<type>,<proofs>,"credential_response_encryption":{}}""", "invalid_encryption_parameters")]
    [InlineData("{<type>}", "invalid_proof")]
    [InlineData("""{<type>,"proofs":{"jwt":[]}}""", "invalid_proof")]
    [InlineData("""{<type>,"proofs":{"jwt":[null]}}""", "invalid_proof")]
    [InlineData("""{<type>,"proofs":{"jwt":["a.b.c"]}}""", "invalid_proof")]
    [InlineData("""{<type>,"proofs":{"attestation":[<proof>]}}""", "invalid_proof")]
    public async Task A_bad_body_gets_the_standards_error_and_spends_nothing(string template, string error)
    {
        var proof = await _wallet.ProofAsync();
        var body = template.Replace("<type>", "\"credential_configuration_id\":\"EntitlementCredential\"")
            .Replace("<proofs>", "\"proofs\":{\"jwt\":[<proof>]}").Replace("<proof>", $"\"{proof}\"");

        (await _issuer.SendAsync("POST", Route, body, bearer: _token)).IsError(error);

        (await _wallet.RequestAsync(_token, proof)).Ok();
    }

    [Theory]
    [InlineData("typ", "\"JWT\"", "invalid_proof")]
    [InlineData("jwk", null, "invalid_proof")]
    [InlineData("kid", "\"did:key:z6Mk\"", "invalid_proof")]
    [InlineData("crit", "[\"novel\"]", "invalid_proof")]
    [InlineData("aud", "\"https://issuer.example/\"", "invalid_proof")]
    [InlineData("aud", null, "invalid_proof")]
    [InlineData("iat", null, "invalid_proof")]
    [InlineData("iat", "1", "invalid_proof")]
    [InlineData("iat", "1e300", "invalid_proof")]
    [InlineData("nonce", null, "invalid_proof")]
    [InlineData("nonce", "\"\"", "invalid_nonce")]
    [InlineData("nonce", "\"not ours!\"", "invalid_nonce")]
    public async Task A_proof_with_one_wrong_member_is_refused(string member, string? json, string error)
    {
        var proof = await _wallet.ProofAsync((header, payload) =>
        {
            var part = payload.ContainsKey(member) ? payload : header;
            part.Remove(member);
            if (json is not null)
                part[member] = JsonNode.Parse(json);
        });

        (await _wallet.RequestAsync(_token, proof)).IsError(error);
    }

    [Fact]
    public async Task A_proof_that_its_key_did_not_sign_is_refused()
    {
        var other = new TestWallet(_issuer).Key.Public;
        var genuine = Jwt.Parse(await _wallet.ProofAsync());
        genuine.Header["alg"] = "none";

        (await _wallet.RequestAsync(_token, await _wallet.ProofAsync((header, _) => header["jwk"] = other.ToJson()))).IsError("invalid_proof");
        (await _wallet.RequestAsync(_token, $"{Base64UrlText.Encode(genuine.Header)}.{Base64UrlText.Encode(genuine.Payload)}.")).IsError("invalid_proof");
    }

    [Fact]
    public async Task Only_an_access_token_opens_the_endpoint_and_it_is_no_nonce()
    {
        var nonce = (string)(await _issuer.SendAsync("POST", $"{TestWallet.Routes}/nonce")).Ok()["c_nonce"];
        foreach (var bearer in new[] { null, "AA", "?", nonce, _token[4..], TestIssuer.AdminKey })
        {
            var reply = await _wallet.RequestAsync(bearer);
            reply.IsError("invalid_token", 401);
            Assert.Equal(bearer is null ? "Bearer" : "Bearer error=\"invalid_token\"", reply.Headers["WWW-Authenticate"]);
        }

        (await _wallet.RequestAsync(_token, await _wallet.ProofAsync((_, payload) => payload["nonce"] = _token))).IsError("invalid_nonce");
    }

    [Fact]
    public async Task A_body_that_is_too_long_gets_a_protocol_error() =>
        (await _issuer.SendAsync("POST", Route, new(' ', 70_000), bearer: _token)).IsError("invalid_credential_request", 413);

    [Theory]
    [InlineData(Algorithms.ES256, "did:jwk")]
    [InlineData(Algorithms.ES256, "did:key")]
    [InlineData(Algorithms.EdDSA, "did:jwk")]
    [InlineData(Algorithms.EdDSA, "did:key")]
    public async Task A_credential_is_bound_to_the_key_that_a_did_names(string algorithm, string method)
    {
        var wallet = new TestWallet(_issuer, PrivateKey.Generate(algorithm));
        var didKey = KeyDid.DidKey(wallet.Key.Public);
        var kid = method is "did:jwk" ? $"{KeyDid.DidJwk(wallet.Key.Public)}#0" : $"{didKey}#{didKey.Split(':')[^1]}";

        var reply = await wallet.RequestAsync(_token, await wallet.ProofByKidAsync(kid));

        var confirmation = new Held(null, TestWallet.EncodedIn(reply)).Claims["cnf"];
        Assert.Equal($$"""{"kid":"{{kid}}"}""", confirmation.ToJsonString());
        Assert.Equal("no-store", reply.Headers["Cache-Control"]);
    }
}
