using System.Text.Json.Nodes;
using Issuant.Formats.Jose;
using Issuant.Tests.Support;

namespace Issuant.Tests.OpenId4Vci;

public sealed class MetadataTests
{
    [Fact]
    public async Task With_a_port_and_a_path_every_address_comes_from_the_base_url_whatever_the_headers_say()
    {
        const string Origin = "https://issuer.example:8443", Base = $"{Origin}/social/vc", Did = "did:web:issuer.example%3A8443:social:vc";
        await using var issuer = await TestIssuer.StartAsync(new() { Settings = { ["Issuant:BaseUrl"] = Base } });
        async Task<JsonNode> GetAsync(string url)
        {
            var reply = await issuer.SendAsync("GET", url, headers: [("Host", "forged.example"), ("X-Forwarded-Host", "forged.example"), ("X-Forwarded-Prefix", "/forged")]);
            Assert.DoesNotContain("forged", reply.Text, StringComparison.Ordinal);
            return reply.Ok();
        }

        var offer = await issuer.OfferForAsync(Samples.Entitlement());
        Assert.InRange(((string)offer["uri"]).Length, 1, 199);
        Assert.Equal(Base, (string)(await GetAsync(TestWallet.OfferUrl(offer)))["credential_issuer"]);

        var metadata = await GetAsync($"{Origin}/.well-known/openid-credential-issuer/social/vc");
        var server = await GetAsync($"{Origin}/.well-known/oauth-authorization-server/social/vc");
        var keys = await GetAsync($"{Origin}/.well-known/jwt-vc-issuer/social/vc");
        Assert.All([metadata["credential_issuer"], server["issuer"], keys["issuer"]], named => Assert.Equal(Base, (string)named));
        Assert.Equal($"{Base}{TestWallet.Routes}/credential", (string)metadata["credential_endpoint"]);
        Assert.Equal($"{Base}{TestWallet.Routes}/nonce", (string)metadata["nonce_endpoint"]);
        Assert.Equal($"{Base}{TestWallet.Routes}/token", (string)server["token_endpoint"]);
        Assert.True((bool)server["pre-authorized_grant_anonymous_access_supported"]);

        var held = await new TestWallet(issuer).CollectAsync(offer);
        var (vct, subject) = ((string)held.Claims["vct"], (string)held.Claims["sub"]);
        Assert.Equal((Did, Did), ((string)held.Claims["iss"], (string)(await GetAsync("/did.json"))["id"]));
        Assert.Equal(($"{Base}/credentials/EntitlementCredential", vct), (vct, (string)(await GetAsync(vct))["vct"]));
        Assert.Equal(subject, (string)(await GetAsync($"{subject[Did.Length..].Replace(':', '/')}/did.json"))["id"]);
        Assert.StartsWith($"{Base}/status/", held.ListUri, StringComparison.Ordinal);

        foreach (var outside in new[] { "/.well-known/did.json", "/.well-known/openid-credential-issuer", "/credentials/EntitlementCredential", "/health/live" })
            Assert.Equal(404, (await issuer.GetAsync(Origin + outside)).Status);
    }

    [Fact]
    public async Task The_did_document_and_the_key_set_publish_the_key_that_signs_credentials_and_lists()
    {
        var issuer = await TestCluster.SharedAsync();
        var held = await issuer.IssueAsync(Samples.Entitlement());
        var (credential, list) = (Jwt.Parse(held.Encoded.Split('~')[0]), Jwt.Parse((await issuer.GetAsync(held.ListUri)).Text));
        var (kid, document) = ((string)credential.Header["kid"], (await issuer.GetAsync("/.well-known/did.json")).Ok());

        var method = Assert.Single(document["verificationMethod"].AsArray(), entry => (string)entry["id"] == kid);
        var key = PublicJwk.Parse(method["publicKeyJwk"]);

        Assert.StartsWith("did:web:issuer.example#", kid, StringComparison.Ordinal);
        Assert.Equal(("dc+sd-jwt", "JsonWebKey2020", kid), ((string)credential.Header["typ"], (string)method["type"], (string)list.Header["kid"]));
        Assert.Contains(kid, document["assertionMethod"].AsArray().GetValues<string>());
        Assert.True(credential.IsSignedBy(key) && list.IsSignedBy(key));
        Assert.Equal(key, PublicJwk.Parse((await issuer.GetAsync("/.well-known/jwt-vc-issuer")).Ok()["jwks"]["keys"].AsArray().Single(jwk => (string)jwk["kid"] == kid)));
    }

    [Fact]
    public async Task Both_descriptions_of_a_type_use_their_own_standards_words_and_hold_nothing_empty()
    {
        var issuer = await TestCluster.SharedAsync();
        var configuration = (await issuer.GetAsync("/.well-known/openid-credential-issuer")).Ok()["credential_configurations_supported"]["EntitlementCredential"];
        var type = (await issuer.GetAsync((string)configuration["vct"])).Ok();
        static JsonNode Claim(JsonNode parent, string name) => parent["claims"].AsArray().Single(claim => (string)claim["path"][0] == name);

        Assert.Equal("dc+sd-jwt", (string)configuration["format"]);
        Assert.Equal("""{"jwt":{"proof_signing_alg_values_supported":["ES256","EdDSA"]}}""", configuration["proof_types_supported"].ToJsonString());
        Assert.Equal("""{"path":["amount"],"display":[{"locale":"en-US","name":"Amount"}]}""", Claim(configuration["credential_metadata"], "amount").ToJsonString());
        Assert.Equal("""{"path":["amount"],"display":[{"locale":"en-US","label":"Amount"}],"sd":"always"}""", Claim(type, "amount").ToJsonString());
        Assert.Equal("never", (string)Claim(type, "validUntil")["sd"]);
        Assert.DoesNotMatch(@"\[\]|:null", configuration.ToJsonString() + type.ToJsonString());
    }

    [Theory]
    [InlineData("/credentials/Unknown")]
    [InlineData("/beneficiary/42/did.json")]
    [InlineData("/beneficiary/00000000000000000000000000000001/did.json")]
    [InlineData("/status/1")]
    [InlineData("/status/00000000000000000000000000000001")]
    [InlineData($"{TestWallet.Routes}/offers/AAAAAAAAAAAAAAAAAAAAAA")]
    public async Task What_was_never_published_is_not_found(string path) => Assert.Equal(404, (await (await TestCluster.SharedAsync()).GetAsync(path)).Status);
}
