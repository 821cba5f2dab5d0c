using System.Text.Json.Nodes;
using Issuant.Formats.SdJwt;
using Issuant.Tests.Outside;
using Issuant.Tests.Support;
using static Issuant.Tests.Types.Definitions;

namespace Issuant.Tests.Types;

public sealed class DefiningTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private TestIssuer Issuer => nodes.First;

    [Fact]
    public async Task Metadata_and_queries_follow_at_once_on_another_node()
    {
        var type = NewType(new { });
        foreach (var name in (string[])["First", "Second", "Second"])
        {
            (await Issuer.SendTypeAsync(type.With("display", new JsonArray(new JsonObject { ["name"] = name })))).Accepted();

            var offered = (await nodes.Second.GetAsync("/.well-known/openid-credential-issuer")).Ok()["credential_configurations_supported"][type.Code()];
            Assert.Equal(name, (string)offered["credential_metadata"]["display"][0]["name"]);
            Assert.Equal(name, (string)(await nodes.Second.GetAsync($"/credentials/{type.Code()}")).Ok()["name"]);
        }

        var read = await nodes.Second.GraphQLAsync("query($code: String!) { credentialType(code: $code) { version versions { nodes { source } } } }", new { code = type.Code() });
        Assert.Equal(2, (int)read["version"]);
        Assert.Equal(["First", "Second"], read["versions"]["nodes"].AsArray().Select(version => (string)JsonNode.Parse((string)version["source"])["display"][0]["name"]));
        Assert.Contains("The nearest is EntitlementCredential.", (await Issuer.TryGraphQLAsync("""{ credentialType(code: "entitlementcredentail") { code } }""")).Text);
    }

    [Fact]
    public async Task Both_metadata_documents_have_every_language()
    {
        var type = NewType(new { display = new[] { new { locale = "en", name = "Card" }, new { locale = "ar", name = "بطاقة" } } });
        (await Issuer.SendTypeAsync(type)).Accepted();

        var offered = (await Issuer.GetAsync("/.well-known/openid-credential-issuer")).Ok()["credential_configurations_supported"][type.Code()]["credential_metadata"];
        foreach (var document in new[] { offered, (await Issuer.GetAsync($"/credentials/{type.Code()}")).Ok() })
            Assert.Equal(["en Card", "ar بطاقة"], document["display"].AsArray().Select(display => $"{display["locale"]} {display["name"]}"));
    }

    [Fact]
    public async Task A_type_that_demands_a_PIN_gets_one_even_when_an_operator_asks_for_none()
    {
        var (type, record, wallet) = (NewType(new { requirePin = true, autoOffer = true }), NewRecord(), new TestWallet(Issuer));
        (await Issuer.SendTypeAsync(type)).Accepted();

        var automatic = (await Issuer.PostRecordAsync(record, type.Model())).Ok()["offers"][0];
        var asked = (await Issuer.MutateAsync("createOffer", new { credentialType = type.Code(), recordKey = $"{record["id"]}", txCode = false }, "offer { uri txCode }")).Accepted()["offer"];

        Assert.NotNull(automatic["txCode"]);
        Assert.Equal(400, (await wallet.RedeemAsync(await wallet.CodeAsync(asked))).Status);
        (await wallet.RedeemAsync(await wallet.CodeAsync(asked), (string)asked["txCode"])).Ok();
    }

    [Fact]
    public async Task A_files_types_are_defined_all_or_none()
    {
        static string Record(string code, string model) =>
            $"""<record model="spp.credential.type"><field name="code">{code}</field><field name="source_model">{model}</field><field name="signing_algorithm">EdDSA</field></record>""";
        var events = await Issuer.EventCountAsync();

        var refused = await Issuer.SendTypeAsync($"<odoo>{Record("One", "m")}\n{Record("EntitlementCredential", "m")}</odoo>");
        Assert.Equal("source_model: EntitlementCredential is made from spp.entitlement. Another model needs another code. (line 2)", refused.RefusalText());
        Assert.Equal(events, await Issuer.EventCountAsync());

        var defined = (await Issuer.SendTypeAsync($"<odoo>{Record("One", "m")}{Record("Two", "m")}\n<record model=\"ir.ui.view\"/></odoo>")).Accepted();
        Assert.Equal("""[{"code":"One"},{"code":"Two"}]""", defined["credentialTypes"].ToJsonString());
        Assert.EndsWith("Skipped: line 2.", (string)defined["notes"][0]);
    }

    [Fact]
    public async Task A_jq_error_has_its_position_in_the_expression_and_its_line_in_the_file()
    {
        var refused = await Issuer.SendTypeAsync("""
            { "code": "Broken", "sourceModel": "m", "eligibleWhen": "true",
              "mapping": ["{", "  a: nonesuch", "}"] }
            """);

        Assert.Equal("mapping: In the expression, line 2, column 6: nonesuch/0 is not defined. (line 2)", refused.RefusalText());
    }

    [Fact]
    public async Task Too_much_jq_in_all_is_refused()
    {
        var check = new { condition = $"\"{new string('x', 15_000)}\" != null", message = "Never." };

        Assert.Contains("together are longer than 120 KB", (await Issuer.SendTypeAsync(NewType(new { checks = Enumerable.Repeat(check, 9) }))).RefusalText());
    }

    [Fact]
    public async Task A_new_version_leaves_issued_credentials_alone()
    {
        var (type, record) = (NewType(new { mapping = "{edition: 1}" }), NewRecord());
        (await Issuer.SendTypeAsync(type)).Accepted();
        var held = await Issuer.HoldAsync(type, record);

        (await Issuer.SendTypeAsync(type.With("mapping", "{edition: 2}"))).Accepted();
        (await Issuer.PostRecordAsync(record.With("remark", "Changed."), type.Model())).Ok();

        Assert.Equal(Status.Valid, await Issuer.StatusOfAsync(held));
        Assert.Equal(2, (int)(await Issuer.HoldAsync(type, NewRecord())).Claims["edition"]);
    }

    [Fact]
    public async Task A_model_with_records_keeps_its_key_and_person()
    {
        var name = $"test.model{Samples.NewId()}";
        Task<JsonNode> DescribeAsync(string members) => Issuer.SendModelAsync($$"""{ "name": "{{name}}", {{members}} }""");
        (await DescribeAsync(""" "key": "code" """)).Accepted();
        (await DescribeAsync(""" "key": "id" """)).Accepted();

        (await Issuer.PostRecordAsync(NewRecord(), name)).Ok();

        Assert.StartsWith($"key: {name} has records", (await DescribeAsync(""" "key": "code" """)).RefusalText());
        Assert.StartsWith($"person: {name} has records", (await DescribeAsync(""" "person": "." """)).RefusalText());
        (await DescribeAsync(""" "fields": [{ "path": "score", "required": "always" }] """)).Accepted();
        Assert.Contains("score", (await nodes.Second.PostRecordAsync(NewRecord(), name)).Text);
    }

    [Fact]
    public async Task A_preview_gives_claims_or_a_reason_and_stores_nothing()
    {
        var record = Samples.Entitlement();
        await Issuer.OfferForAsync(record);
        var events = await Issuer.EventCountAsync();
        const string credentialType = "EntitlementCredential";

        var stored = await Issuer.PreviewAsync(new { credentialType, recordKey = record.Code() });
        var unnamed = await Issuer.PreviewAsync(new { credentialType, record = record.Without("partner_id.name").ToJsonString() });
        var draft = await Issuer.PreviewAsync(new { credentialType, record = record.With("state", "draft").ToJsonString() });
        var negative = await Issuer.PreviewAsync(new { credentialType, record = record.With("initial_amount", -1).ToJsonString() });
        var unsaved = await Issuer.PreviewAsync(new
        {
            source = NewType(new { sourceModel = "spp.entitlement", mapping = "{a: {b: .code, c: [1]}}", alwaysDisclosed = "a.b", selectivelyDisclosable = "a.c[]" }).ToString(),
            recordKey = record.Code(),
        });

        Assert.True((bool)stored["eligible"]);
        Assert.Equal(["amount", "beneficiaryName", "cycle", "programName"], Disclosable(stored));
        Assert.Equal(stored.ToJsonString(), unnamed.ToJsonString());
        Assert.Equal((false, "NOT_ELIGIBLE", "{}"), ((bool)draft["eligible"], (string)draft["reasonCode"], (string)draft["claimsJson"]));
        Assert.Equal("initial_amount is negative.", (string)negative["reason"]);
        Assert.Equal(["a.c", "a.c[0]"], Disclosable(unsaved));
        Assert.Contains("Give either recordKey or record.", (await Issuer.TryPreviewAsync(new { credentialType })).Text);
        Assert.Contains("NOT_FOUND", (await Issuer.TryPreviewAsync(new { credentialType, recordKey = "none" })).Text);
        Assert.Equal(events, await Issuer.EventCountAsync());
    }

    [Fact]
    public async Task An_eddsa_type_with_nested_and_array_disclosure_passes_the_outside_verifier()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true, Settings = { ["Issuant:TypesDir"] = SampleFolder } });
        var record = NewRecord("Passed").With("reference", "T-1").With("hours", 40).With("course_id", new JsonArray(3, "Masonry")).With("skills", new JsonArray("Mortar", "Arches"));
        var offer = (await issuer.PostRecordAsync(record, "example.training")).Ok()["offers"][0];

        var credential = (await new TestWallet(issuer).CollectAsync(offer, "TrainingCredential")).Encoded;
        var kept = SdJwtToken.Parse(credential).Disclosures.Where(disclosure => disclosure.Name is "skills" || disclosure.Value.ToString() is "Arches");
        var whole = await OutsideTools.VerifyAsync(new { credential });
        var part = await OutsideTools.VerifyAsync(new { credential = SdJwtToken.Join(credential.Split('~')[0], kept) });

        Assert.Equal(("EdDSA", "valid"), ((string)whole["header"]["alg"], (string)whole["status"]));
        Assert.Equal((40, """["Mortar","Arches"]"""), ((int)whole["claims"]["course"]["hours"], whole["claims"]["skills"].ToJsonString()));
        Assert.Equal(("""{"title":"Masonry"}""", """["Arches"]"""), (part["claims"]["course"].ToJsonString(), part["claims"]["skills"].ToJsonString()));
    }

    private static IEnumerable<string> Disclosable(JsonNode preview) =>
        preview["claims"].AsArray().Where(claim => (bool)claim["disclosable"]).Select(claim => (string)claim["path"]);
}
