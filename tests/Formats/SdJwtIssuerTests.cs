using System.Text.Json.Nodes;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;
using static Issuant.Tests.Formats.Samples;

namespace Issuant.Tests.Formats;

public sealed class SdJwtIssuerTests : IDisposable
{
    private const string Claims = """{"id":7,"amount":{"value":5,"currency":"PHP"},"items":[{"name":"rice","kg":2},{"kg":1}]}""";

    private readonly PrivateKey key = PrivateKey.Generate(Algorithms.EdDSA);

    public void Dispose() => key.Dispose();

    [Theory]
    [InlineData("", "", "{}", "id amount items")]
    [InlineData("id amount", "", """{"id":7,"amount":{"value":5,"currency":"PHP"}}""", "items")]
    [InlineData("", "amount.value", "{}", "id value amount items")]
    [InlineData("amount", "amount.value", """{"amount":{"currency":"PHP"}}""", "id value items")]
    [InlineData("amount.currency", "amount", """{"amount":{"currency":"PHP"}}""", "id value items")]
    [InlineData("amount amount.currency", "", """{"amount":{"value":5,"currency":"PHP"}}""", "id items")]
    [InlineData("items", "items[]", """{"items":[]}""", "id amount [] []")]
    [InlineData("", "items[] items[].name", "{}", "id amount name [] [] items")]
    [InlineData("items[].name", "", """{"items":[{"name":"rice"}]}""", "id amount kg []")]
    [InlineData("absent amount.absent id.absent items[].absent amount[]", "gone", "{}", "id amount items")]
    public void The_policy_decides_what_is_plaintext_and_what_is_a_disclosure(string always, string selective, string shown, string disclosures)
    {
        var token = SdJwtToken.Parse(Issue(Json(Claims), always, selective));

        Assert.Equal(disclosures, string.Join(' ', token.Disclosures.Select(disclosure => disclosure.Name ?? "[]")));
        AssertSame(WithIssuer(Json(shown)), SdJwtToken.Parse(token.Present()).Reveal());
    }

    [Fact]
    public void Any_claims_under_any_policy_come_back_whole_and_one_at_a_time()
    {
        var random = new Random(1);
        string Paths() => string.Join(' ', Enumerable.Range(0, random.Next(12)).Select(_ => RandomPath(random)));

        for (var i = 0; i < 300; i++)
        {
            var claims = RandomObject(random);
            var before = claims.DeepClone();

            var token = SdJwtToken.Parse(Issue(claims, Paths(), Paths()));

            Assert.True(token.Jwt.IsSignedBy(key.Public));
            AssertSame(before, claims);
            AssertSame(WithIssuer(claims), token.Reveal());

            var bare = SdJwtToken.Parse(token.Present()).Reveal();
            var onlyA = SdJwtToken.Parse(token.Present("a")).Reveal();
            AssertSame(claims["a"], onlyA["a"]);
            bare.Remove("a");
            onlyA.Remove("a");
            AssertSame(bare, onlyA);
        }
    }

    [Fact]
    public void Digests_are_sorted_and_never_the_same_twice()
    {
        var claims = new JsonObject(Enumerable.Range(0, 20).Select(n => KeyValuePair.Create($"c{n}", (JsonNode?)n)));
        string[] Digests() => [.. SdJwtToken.Parse(Issue(claims)).Jwt.Payload["_sd"].AsArray().GetValues<string>()];

        var digests = Digests();

        Assert.Equal(digests.Order(StringComparer.Ordinal), digests);
        Assert.Equal(40, digests.Union(Digests()).Count());
    }

    [Fact]
    public void With_nothing_to_disclose_there_is_no_sd_and_still_a_tilde()
    {
        var issued = Issue(Json("""{"id":7}"""), always: "id");

        Assert.EndsWith("~", issued, StringComparison.Ordinal);
        AssertSame(Json("""{"iss":"me","id":7,"_sd_alg":"sha-256"}"""), SdJwtToken.Parse(issued).Jwt.Payload);
    }

    [Theory]
    [InlineData("""{"_sd":[]}""", "reserves")]
    [InlineData("""{"a":{"b":[{"...":"x"}]}}""", "reserves")]
    [InlineData("""{"iss":"another"}""", "protocol claim")]
    [InlineData("""{"_sd_alg":"md5"}""", "protocol claim")]
    public void A_reserved_name_is_refused(string claims, string cause) => AssertRefused(cause, () => Issue(Json(claims)));

    [Fact]
    public void Nothing_is_issued_that_could_not_be_read_back()
    {
        static JsonObject Nested(int depth) => new() { ["a"] = depth == 1 ? 1 : Nested(depth - 1) };
        var deepest = Nested(SdJwtIssuer.MaxDepth);
        var leaf = string.Join('.', Enumerable.Repeat('a', SdJwtIssuer.MaxDepth));
        var many = new JsonArray(new JsonNode?[SdJwtToken.MaxDisclosures]);

        AssertSame(WithIssuer(deepest), SdJwtToken.Parse(Issue(deepest, "a", leaf)).Reveal());
        AssertRefused("nested", () => Issue(Nested(SdJwtIssuer.MaxDepth + 1)));
        AssertRefused("disclosures", () => Issue(new() { ["a"] = many }, selective: "a[]"));
        AssertRefused("longer", () => Issue(new() { ["a"] = new string('x', SdJwtToken.MaxLength) }));
    }

    [Theory]
    [InlineData("amount.value", """["amount","value"]""")]
    [InlineData("items[].name", """["items",null,"name"]""")]
    [InlineData("grid[][]", """["grid",null,null]""")]
    public void A_claim_path_has_a_text_and_a_json_form(string text, string json)
    {
        var path = ClaimPath.Parse(text);

        Assert.Equal((text, json), (path.ToString(), path.ToJson().ToJsonString()));
        Assert.Equal(ClaimPath.Parse(text), path);
    }

    [Theory]
    [InlineData("")]
    [InlineData("a..b")]
    [InlineData("[]")]
    [InlineData("a[0]")]
    [InlineData("a[]b")]
    [InlineData("a. b")]
    public void A_bad_claim_path_is_refused(string text) => AssertRefused("claim path", () => ClaimPath.Parse(text));

    private static JsonNode WithIssuer(JsonObject claims)
    {
        var copy = claims.DeepClone();
        copy["iss"] = "me";
        return copy;
    }

    private string Issue(JsonObject claims, string always = "", string selective = "")
    {
        static ClaimPath[] Paths(string list) => [.. list.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(ClaimPath.Parse)];
        return SdJwtIssuer.Issue(key, [], new() { ["iss"] = "me" }, claims, new(Paths(always), Paths(selective)));
    }
}
