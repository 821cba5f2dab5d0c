using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Formats.Jose;
using static Issuant.Tests.Formats.Samples;

namespace Issuant.Tests.Formats;

public class JoseTests
{
    private const string X = "l8tFrhx-34tV3hRICRDY9zCkDlpBhF42UQUfWVAWBFs";

    public static TheoryData<string> BothAlgorithms => [Algorithms.ES256, Algorithms.EdDSA];

    [Fact]
    public void The_published_dpop_proofs_verify_and_have_their_thumbprints()
    {
        var proofs = Vectors("dpop-and-thumbprints.json")["dpop_proofs"]!.AsArray();
        Assert.Equal(3, proofs.Count);
        foreach (var proof in proofs)
        {
            var jwt = Jwt.Parse((string)proof["proof"]);
            var key = PublicJwk.Parse(jwt.Header["jwk"]);
            Assert.True(jwt.IsSignedBy(key));
            Assert.Equal((string)proof["jkt"], key.Thumbprint);
            AssertSame(proof["payload"], jwt.Payload);
        }
    }

    [Fact]
    public void Ed25519_gives_the_thumbprint_and_signature_of_rfc_8037_appendix_a()
    {
        using var key = PrivateKey.Import(Algorithms.EdDSA, Base64Url.DecodeFromChars("nWGxne_9WmC6hEr0kuwsxERJxWl7MmkZcDusAxyuf2A"));

        Assert.Equal("kPrK_qmxVWaYVA9wwBF6Iuo3vVzz7TxHCTwXBygrS4k", key.Public.Thumbprint);
        Assert.Equal(
            "hgyY0il_MGCjP0JzlnLWG1PPOt7-09PGcvMg3AIbQR6dWbhijcNR4ki4iylGjg5BhVsPt9g7sVvpAr_MuM0KAg",
            Base64Url.EncodeToString(key.Sign("eyJhbGciOiJFZERTQSJ9.RXhhbXBsZSBvZiBFZDI1NTE5IHNpZ25pbmc"u8)));
    }

    [Theory, MemberData(nameof(BothAlgorithms))]
    public void An_imported_key_signs_for_the_original_from_many_threads(string algorithm)
    {
        using var original = PrivateKey.Generate(algorithm);
        using var imported = PrivateKey.Import(algorithm, original.Export());
        using var other = PrivateKey.Generate(algorithm);
        var header = new JsonObject { ["typ"] = "example" };

        Assert.Equal(original.Public, PublicJwk.Parse(imported.Public.ToJson()));
        Assert.NotEqual(original.Public, other.Public);
        Parallel.For(0, 50, n =>
        {
            var jwt = Jwt.Parse(Jwt.Sign(imported, header, new() { ["n"] = n }));
            Assert.Equal((n, algorithm), ((int)jwt.Payload["n"], (string)jwt.Header["alg"]));
            Assert.True(jwt.IsSignedBy(original.Public));
            Assert.False(jwt.IsSignedBy(other.Public));
        });
        Assert.Single(header);
    }

    [Theory, MemberData(nameof(BothAlgorithms))]
    public void No_change_to_a_jwt_leaves_it_signed(string algorithm)
    {
        using var key = PrivateKey.Generate(algorithm);
        var compact = Jwt.Sign(key, [], Json("""{"aud":"https://issuer.example"}"""));

        Bend(compact, bent => Assert.Equal(bent == compact, Jwt.Parse(bent).IsSignedBy(key.Public)));
    }

    [Theory]
    [InlineData(Algorithms.EdDSA, """{"alg":"Ed25519"}""", true)]
    [InlineData(Algorithms.EdDSA, """{"alg":"ES256"}""", false)]
    [InlineData(Algorithms.ES256, """{"alg":"ES256"}""", true)]
    [InlineData(Algorithms.ES256, """{"alg":"Ed25519"}""", false)]
    [InlineData(Algorithms.ES256, """{"alg":"none"}""", false)]
    [InlineData(Algorithms.ES256, """{"alg":["ES256"]}""", false)]
    [InlineData(Algorithms.ES256, """{}""", false)]
    [InlineData(Algorithms.ES256, """{"alg":"ES256","crit":null}""", false)]
    public void A_good_signature_counts_only_under_a_fitting_header(string algorithm, string header, bool counts)
    {
        using var key = PrivateKey.Generate(algorithm);
        var input = $"{Encoded(header)}.{Encoded("{}")}";

        var jwt = Jwt.Parse($"{input}.{Base64Url.EncodeToString(key.Sign(Encoding.ASCII.GetBytes(input)))}");

        Assert.Equal(counts, jwt.IsSignedBy(key.Public));
    }

    [Theory]
    [InlineData("e30.e30", "three parts")]
    [InlineData("e30=.e30.", "header is not unpadded base64url")]
    [InlineData("e30.e31.", "payload is not unpadded base64url")]
    [InlineData("e30.e30.A", "signature is not unpadded base64url")]
    [InlineData("e30.W10.", "payload is not a JSON object")]
    [InlineData(".e30.", "header cannot be read")]
    public void A_bad_jwt_is_refused_with_its_cause(string compact, string cause) => AssertRefused(cause, () => Jwt.Parse(compact));

    [Fact]
    public void A_huge_jwt_is_refused() => AssertRefused("longer", () => Jwt.Parse(new string('A', Jwt.MaxLength + 1)));

    [Theory]
    [InlineData("null", "not a JSON object")]
    [InlineData("""{"kty":"RSA","n":"AQAB","e":"AQAB"}""", "neither")]
    [InlineData($$"""{"kty":"OKP","crv":"X25519","x":"{{X}}"}""", "neither")]
    [InlineData($$"""{"kty":"OKP","crv":"Ed25519","x":"{{X}}","d":"{{X}}"}""", "private")]
    [InlineData($$"""{"kty":"OKP","crv":"Ed25519","x":"{{X}}","use":"enc"}""", "encryption")]
    [InlineData($$"""{"kty":"EC","crv":"P-256","x":"{{X}}","y":7}""", "member y")]
    [InlineData($$"""{"kty":"EC","crv":"P-256","x":"{{X}}","y":"{{X}}"}""", "not a point")]
    public void A_bad_jwk_is_refused_with_its_cause(string jwk, string cause) => AssertRefused(cause, () => PublicJwk.Parse(JsonNode.Parse(jwk)));

    [Fact]
    public void The_neutral_ed25519_point_does_not_verify_the_signature_that_fits_every_message()
    {
        byte[] neutral = [1, .. new byte[31]];
        Assert.False(PublicJwk.FromEd25519(neutral).Verifies("anything"u8, [.. neutral, .. new byte[32]]));
    }

    [Fact]
    public void A_private_key_of_another_kind_is_refused()
    {
        using var p384 = ECDsa.Create(ECCurve.NamedCurves.nistP384);

        AssertRefused("P-256", () => PrivateKey.Import(Algorithms.ES256, p384.ExportPkcs8PrivateKey()));
        AssertRefused("P-256", () => PrivateKey.Import(Algorithms.ES256, new byte[32]));
        AssertRefused("Ed25519", () => PrivateKey.Import(Algorithms.EdDSA, new byte[31]));
        AssertRefused("algorithm", () => PrivateKey.Generate("RS256"));
    }
}
