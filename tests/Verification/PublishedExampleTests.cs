using System.Text.Json.Nodes;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;
using Issuant.Formats.Verification;
using static Issuant.Tests.Formats.Samples;

namespace Issuant.Tests.Verification;

/// <summary>RFC 9901's examples. Only those of appendix A.3 are SD-JWT VCs.</summary>
public sealed class PublishedExampleTests : ITrust, ITrustedIssuer
{
    private readonly JsonNode _vectors = Vectors("sd-jwt-examples.json");

    bool ITrustedIssuer.AlwaysGivesStatus => false;

    private long Now => (long)_vectors["verify_at"];

    [Theory]
    [InlineData("rfc9901-A.3-issued")]
    [InlineData("rfc9901-A.3-presented")]
    public async Task A_published_credential_verifies_and_gives_its_published_payload(string name)
    {
        var finding = await VerifyAsync(Example(name));

        Assert.Null(finding.Detail);
        AssertSame(Example(name)["expected_payload"], finding.Claims);
    }

    [Theory]
    [InlineData("rfc9901-5.2-presented")]
    [InlineData("rfc9901-A.1-presented")]
    [InlineData("rfc9901-A.2-presented")]
    [InlineData("rfc9901-A.4-presented")]
    public async Task Another_published_presentation_passes_the_steps_of_the_RFC_and_is_refused_for_its_typ(string name)
    {
        var token = SdJwtToken.Parse((string)Example(name)["sd_jwt"]);

        (await ((ITrustedIssuer)this).KeysAsync()).CheckSignature(token.Jwt);
        KeyBinding.Check(token, token.Reveal(), ChallengeOf(Example(name)), Now);

        AssertSame(Example(name)["expected_payload"], token.Reveal());
        Assert.Equal(Rejection.WrongTyp, (await VerifyAsync(Example(name))).Error);
    }

    [Fact]
    public void The_published_status_list_token_is_read()
    {
        var signed = Vectors("token-status-list.json")["token"];
        var payload = Jwt.Parse((string)signed["jwt"]).Payload;

        var list = SignedStatusList.Read((string)signed["jwt"], (string)payload["sub"], new("", [new("12", PublicJwk.Parse(signed["public_jwk"]))]));

        list.Check(1, (long)payload["iat"]);
        Assert.Equal(Rejection.Revoked, Assert.Throws<RejectedException>(() => list.Check(0, (long)payload["iat"])).Code);
    }

    ITrustedIssuer ITrust.Find(string id) => this;

    ValueTask<IssuerKeys> ITrustedIssuer.KeysAsync() => new(new IssuerKeys("", [new(null, PublicJwk.Parse(_vectors["issuer_public_jwk"]))]));

    ValueTask<SignedStatusList> ITrustedIssuer.StatusListAsync(string uri, IssuerKeys keys) => throw new InvalidOperationException("No example has a status.");

    private static Challenge ChallengeOf(JsonNode example) => new((string)example["key_binding"]?["aud"], (string)example["key_binding"]?["nonce"]);

    private JsonNode Example(string name) => _vectors["examples"].AsArray().Single(example => (string)example["name"] == name);

    private Task<Finding> VerifyAsync(JsonNode example) => Verifier.VerifyAsync((string)example["sd_jwt"], ChallengeOf(example), this, DateTimeOffset.FromUnixTimeSeconds(Now));
}
