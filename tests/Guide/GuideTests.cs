using System.Security;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Issuant.Api.Inspect;
using Issuant.Tests.Outside;
using Issuant.Tests.Support;
using Issuant.Tests.Types;

namespace Issuant.Tests.Guide;

/// <summary>The examples in OpenSPP's guide, read from the guide itself, and a counterpart for each of its five tests.</summary>
public sealed class GuideTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private const string Model = "spp.event.data";
    private const string Code = "TestAssessmentCredential";

    private static readonly JsonObject TestType = Definitions.NewType(new
    {
        code = Code,
        sourceModel = Model,
        validityDays = 180,
        alwaysDisclosed = "assessmentId,date",
        selectivelyDisclosable = "score,recommendations",
        eligibleWhen = ".state == \"completed\"",
        mapping = "{assessmentId: .name, date: .event_date, score, recommendations}",
    });

    private TestIssuer Issuer => nodes.First;

    [Fact]
    public async Task The_guides_xml_issues_by_itself_and_with_its_mapping()
    {
        var guide = await File.ReadAllTextAsync(Repository.SharedFile("guide.txt"), TestContext.Current.CancellationToken);
        var xml = Regex.Match(guide, "(?s)<odoo>.*?</odoo>").Value;
        var mapping = Regex.Match(guide, "(?s)'claim_mapping_jq': '''(.*?)'''").Groups[1].Value;
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true });

        var notes = (await issuer.SendTypeAsync(xml)).Accepted()["notes"].ToJsonString();
        (await issuer.PostRecordAsync(Samples.Read("assessment.json"), Model)).Ok();
        var whole = await OutsideTools.VerifyAsync(new { credential = await IssueAsync(issuer, "AssessmentCredential", "9001") });

        Assert.All(["issued as recordStatus", "no eligibility rule", "contact details included"], note => Assert.Contains(note, notes));
        Assert.Equal(("valid", "VA-2026-0001", 0.85), ((string)whole["status"], (string)whole["claims"]["name"], (double)whole["claims"]["score"]));

        (await issuer.SendTypeAsync(xml.Replace("</record>", $"<field name=\"claim_mapping_jq\">{SecurityElement.Escape(mapping)}</field></record>"))).Accepted();
        var mapped = await OutsideTools.VerifyAsync(new { credential = await IssueAsync(issuer, "AssessmentCredential", "9001") });

        var claims = mapped["claims"];
        Assert.Equal(("valid", "VA-2026-0001", "2026-03-04", "high-risk"), ((string)mapped["status"], (string)claims["assessmentId"], (string)claims["date"], (string)claims["category"]));
        Assert.Equal("""{"region":"North","coordinates":{"lat":16.4,"lon":120.6}}""", claims["location"].ToJsonString());
        Assert.Equal(["category", "location", "score", "sub"], mapped["disclosed"].AsArray().Select(name => (string)name).Order());
        Assert.Equal("#4A90E2", (string)(await issuer.GetAsync("/credentials/AssessmentCredential")).Ok()["display"][0]["rendering"]["simple"]["background_color"]);
    }

    [Fact]
    public async Task An_assessment_gives_its_claims()
    {
        var recordKey = (await PostAsync())["id"].ToString();

        var claims = (string)(await Issuer.PreviewAsync(new { credentialType = Code, recordKey }))["claimsJson"];

        Assert.Equal("""{"assessmentId":"VA-2026-0001","date":"2026-03-04","score":0.75,"recommendations":["Visit again"]}""", claims);
    }

    [Fact]
    public async Task An_assessment_is_issued_as_an_sd_jwt_of_its_type()
    {
        var claims = (await IssueAndInspectAsync())["claims"];

        Assert.Equal(("did:web:issuer.example", $"https://issuer.example/credentials/{Code}"), ((string)claims["iss"], (string)claims["vct"]));
    }

    [Fact]
    public async Task An_incomplete_assessment_gets_no_credential()
    {
        var recordKey = (await PostAsync("draft"))["id"].ToString();

        Assert.False((bool)(await Issuer.PreviewAsync(new { credentialType = Code, recordKey }))["eligible"]);
        Assert.Equal("NOT_ELIGIBLE", (await Issuer.MutateAsync("issueCredential", new { credentialType = Code, recordKey }, "encoded")).RefusalCode());
    }

    [Fact]
    public async Task The_two_lists_decide_what_is_disclosed_selectively()
    {
        var report = await IssueAndInspectAsync();

        Assert.Equal("VA-2026-0001", (string)report["claims"]["assessmentId"]);
        Assert.Equal("""["recommendations","score","sub"]""", report["selectivelyDisclosed"].ToJsonString());
    }

    [Fact]
    public async Task An_offer_is_redeemed_and_its_credential_shows_in_the_wallet()
    {
        var (record, wallet) = (await PostAsync(), new TestWallet(Issuer));
        var offer = await Issuer.CreateOfferAsync(record["id"].ToString(), credentialType: Code);
        Assert.Equal("PENDING", (string)(await Issuer.OfferAsync((string)offer["id"]))["state"]);

        var token = (await wallet.RedeemAsync(await wallet.CodeAsync(offer))).Ok();
        var proof = await wallet.ProofAsync((_, payload) => payload["nonce"] = (string)token["c_nonce"]);
        (await wallet.RequestAsync((string)token["access_token"], proof, Code)).Ok();

        Assert.Equal("REDEEMED", (string)(await Issuer.OfferAsync((string)offer["id"]))["state"]);
        var view = await Issuer.GraphQLAsync("query($id: String!) { wallet(subjectId: $id) { credentials { nodes { credentialType state } } } }", new { id = record.SubjectId() });
        Assert.Equal($$"""[{"credentialType":"{{Code}}","state":"VALID"}]""", view["credentials"]["nodes"].ToJsonString());
    }

    private static async Task<string> IssueAsync(TestIssuer issuer, string credentialType, string recordKey) =>
        (string)(await issuer.MutateAsync("issueCredential", new { credentialType, recordKey }, "encoded")).Accepted()["encoded"];

    private async Task<JsonNode> IssueAndInspectAsync()
    {
        var encoded = await IssueAsync(Issuer, Code, (await PostAsync())["id"].ToString());
        return JsonNode.Parse(await InspectCommand.RunAsync(encoded, json: true, Stream.Null, Issuer.Clock.GetUtcNow(), TestContext.Current.CancellationToken));
    }

    private async Task<JsonObject> PostAsync(string state = "completed")
    {
        var record = Samples.Read("assessment.json").With("id", Samples.NewId()).With("partner_id.id", Samples.NewId())
            .With("state", state).With("score", 0.75).With("recommendations", new JsonArray("Visit again"));
        (await Issuer.SendTypeAsync(TestType)).Accepted();
        (await Issuer.PostRecordAsync(record, Model)).Ok();
        return record;
    }
}
