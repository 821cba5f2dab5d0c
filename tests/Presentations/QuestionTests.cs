using Issuant.Formats.Presentations;
using Issuant.Formats.SdJwt;
using Issuant.Formats.Verification;
using Issuant.Tests.Verification;
using static Issuant.Tests.Formats.Samples;

namespace Issuant.Tests.Presentations;

public sealed class QuestionTests
{
    [Theory]
    [InlineData("", """{"goods": []}""")]
    [InlineData("name", """{"goods": [], "name": "Sample Person"}""")]
    [InlineData("amount", """{"goods": [], "amount": {"value": 12.5, "currency": "PHP"}}""")]
    [InlineData("amount.currency", """{"goods": [], "amount": {"currency": "PHP"}}""")]
    [InlineData("goods", """{"goods": [{"kind": "rice", "kg": 5}, {"kind": "oil"}]}""")]
    [InlineData("goods[].kind card", """{"goods": [{"kind": "rice"}, {"kind": "oil"}]}""")]
    public async Task Of_all_that_a_wallet_sends_only_what_was_asked_or_is_always_shown_is_kept(string claims, string kept)
    {
        var (specimen, expected) = (new Specimen(), Json(kept));
        foreach (var name in (string[])["iss", "vct", "iat", "exp", "card"])
            expected[name] = specimen.Payload[name].DeepClone();

        AssertSame(expected, (await specimen.VerifyAsync(narrow: Asking(claims).Answer)).Claims);
    }

    [Theory]
    [InlineData("age")]
    [InlineData("name.first")]
    [InlineData("amount[]")]
    [InlineData("goods[].colour")]
    public async Task A_claim_that_is_not_there_is_missing(string claim) =>
        Assert.Equal(Rejection.ClaimMissing, (await new Specimen().VerifyAsync(narrow: Asking(claim).Answer)).Error);

    [Fact]
    public async Task Another_type_is_no_answer() =>
        Assert.Equal(Rejection.WrongCredentialType, (await new Specimen().VerifyAsync(narrow: new Question("https://types.example/other", []).Answer)).Error);

    [Fact]
    public void A_query_has_paths_and_no_empty_array()
    {
        Assert.Equal("""[{"path":["goods",null,"kind"]}]""", Asking("goods[].kind").ToDcql()["credentials"][0]["claims"].ToJsonString());
        Assert.DoesNotContain("claims", Asking("").ToDcql().ToJsonString());
    }

    private static Question Asking(string claims) => new(Specimen.Vct, [.. claims.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(ClaimPath.Parse)]);
}
