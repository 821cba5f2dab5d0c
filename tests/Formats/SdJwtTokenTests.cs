using Issuant.Formats;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;
using static Issuant.Tests.Formats.Samples;

namespace Issuant.Tests.Formats;

public class SdJwtTokenTests
{
    private const string Member = """["salt","a",1]""";
    private const string Element = """["salt",1]""";

    [Fact]
    public void The_published_disclosures_have_their_digests_and_contents()
    {
        var vectors = Vectors("sd-jwt-disclosures.json")["disclosures"]!.AsArray();
        Assert.Equal(85, vectors.Count);
        foreach (var vector in vectors)
        {
            var disclosure = Disclosure.Parse((string)vector["disclosure"]);
            var decoded = vector["decoded"].AsArray();

            Assert.Equal((string)vector["digest"], disclosure.Digest);
            Assert.Equal(decoded.Count == 3 ? (string)decoded[1] : null, disclosure.Name);
            AssertSame(decoded[^1], disclosure.Value);
        }
    }

    [Fact]
    public void The_published_tokens_verify_and_reveal_their_payloads()
    {
        var vectors = Vectors("sd-jwt-examples.json");
        var examples = vectors["examples"]!.AsArray();
        Assert.Equal(8, examples.Count);
        foreach (var example in examples)
        {
            var token = SdJwtToken.Parse((string)example["sd_jwt"]);

            Assert.True(token.Jwt.IsSignedBy(PublicJwk.Parse(vectors["issuer_public_jwk"])));
            AssertSame(example["expected_payload"], token.Reveal());
            AssertSame(example["key_binding"], token.KeyBinding?.Payload);
            if (token.KeyBinding is { } binding)
            {
                Assert.Equal(binding.Payload.Text("sd_hash"), token.SdHash);
                Assert.True(binding.IsSignedBy(PublicJwk.Parse(token.Reveal()["cnf"]["jwk"])));
            }
        }
    }

    [Theory]
    [InlineData("""{"_sd":["@"]}""", Element, "has no name")]
    [InlineData("""{"l":[{"...":"@"}]}""", Member, "has a name")]
    [InlineData("""{"_sd":["@"]}""", """["salt","_sd",1]""", "reserves")]
    [InlineData("""{"_sd":["@"]}""", """["salt","...",1]""", "reserves")]
    [InlineData("""{"_sd":["@"],"a":null}""", Member, "already exists")]
    [InlineData("""{"_sd":["@"],"o":{"_sd":["@"]}}""", Member, "occurs twice")]
    [InlineData("""{"_sd":["@","decoy"]}""", """["salt","a",[{"...":"decoy"}]]""", "occurs twice")]
    [InlineData("""{"_sd":["other"]}""", Member, "not referenced")]
    [InlineData("""{"_sd":"@"}""", Member, "not an array")]
    [InlineData("""{"_sd":["@",1]}""", Member, "not a string")]
    [InlineData("""{"l":[{"...":"@","b":1}]}""", Element, "not alone")]
    [InlineData("""{"_sd":["@"],"_sd_alg":"SHA-256"}""", Member, "_sd_alg")]
    [InlineData("""{"_sd":["@"]}""", """[1,"a",1]""", "neither")]
    [InlineData("""{"_sd":["@"]}""", """["salt",null,1]""", "neither")]
    [InlineData("""{"_sd":["@"]}""", """["salt","a",1,2]""", "neither")]
    public void A_token_of_the_wrong_structure_is_refused_with_its_cause(string payload, string disclosure, string cause) =>
        AssertRefused(cause, () => SdJwtToken.Parse(Token(payload, disclosure)).Reveal());

    [Fact]
    public void A_token_of_the_wrong_outline_is_refused_with_its_cause()
    {
        var token = Token("""{"_sd":["@"]}""", Member);

        AssertRefused("no tilde", () => SdJwtToken.Parse(token.Split('~')[0]));
        AssertRefused("ends in neither", () => SdJwtToken.Parse(token.TrimEnd('~')));
        AssertRefused("disclosure cannot be read", () => SdJwtToken.Parse($"{token}~"));
        AssertRefused("sent twice", () => SdJwtToken.Parse($"{token}{Encoded(Member)}~").Reveal());
        AssertRefused("more than", () => SdJwtToken.Parse(token + new string('~', SdJwtToken.MaxDisclosures)));
    }

    [Fact]
    public void A_long_chain_of_disclosures_is_refused_before_it_fills_the_stack()
    {
        List<string> chain = [Encoded(Member)];
        while (chain.Count < SdJwtToken.MaxDisclosures)
            chain.Add(Encoded($$"""["salt","a",{"_sd":["{{Disclosure.Hash(chain[^1])}}"]}]"""));
        var payload = Encoded($$"""{"_sd":["{{Disclosure.Hash(chain[^1])}}"]}""");

        AssertRefused("nested", () => SdJwtToken.Parse($"e30.{payload}.~{string.Join('~', chain)}~").Reveal());
    }

    [Fact]
    public void A_bent_token_causes_no_fault()
    {
        const string Payload = """{"_sd":["@"],"l":[{"...":"x"},{"_sd":["y"]}],"_sd_alg":"sha-256"}""";

        Bend(Token(Payload, Member), token => SdJwtToken.Parse(token).Present("a"));
        Bend(Payload, payload => SdJwtToken.Parse(Token(payload, Member)).Reveal());
        Bend("""["salt","a",{"_sd":["z"]}]""", disclosure => SdJwtToken.Parse(Token(Payload, disclosure)).Reveal());
    }

    // An unsigned token, with the disclosure's digest in place of each @.
    private static string Token(string payload, string disclosure) =>
        $"e30.{Encoded(payload.Replace("@", Disclosure.Hash(Encoded(disclosure)), StringComparison.Ordinal))}.~{Encoded(disclosure)}~";
}
