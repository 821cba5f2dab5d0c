using System.Text;
using Issuant.Application.Types;
using Issuant.Application.Types.Files;
using Issuant.Domain.Types;

namespace Issuant.Tests.Types;

public sealed class TypeFileTests
{
    public static TheoryData<string, string> Savings => new(
        from file in (string[])["assessment.type.xml", "training.type.json"]
        from way in (string[])["utf-8", "utf-16", "utf-16BE", "utf-32", "bare utf-16", "bare utf-16BE", "crlf", "cr", "padded"]
        select (file, way));

    [Theory]
    [MemberData(nameof(Savings))]
    public void A_file_means_the_same_however_it_was_saved(string file, string way)
    {
        var text = Definitions.Sample(file);
        var bytes = way switch
        {
            "crlf" => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
            "cr" => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r")),
            "padded" => Encoding.UTF8.GetBytes($"\n  {text}\n\n"),
            ['b', ..] => Encoding.GetEncoding(way["bare ".Length..]).GetBytes(text),
            _ => Encoding.GetEncoding(way).GetBytes($"\uFEFF{text}"),
        };

        Assert.Equal(DefinitionFile.Write(Read(text)), DefinitionFile.Write(Read(DefinitionText.Decode(bytes))));
    }

    [Fact]
    public void A_legacy_encoding_is_read_if_declared_and_refused_by_line_if_not()
    {
        var text = Definitions.Sample("assessment.type.xml");

        var declared = DefinitionText.Decode(Encoding.Latin1.GetBytes(text.Replace("utf-8", "windows-1252")));

        Assert.Contains("évaluation à domicile", Read(declared).Display[0].Description);
        Assert.StartsWith("source: Line 7: A character is not in the file's encoding.", TypeFile.Read(DefinitionText.Decode(Encoding.Latin1.GetBytes(text))).Refusal.Message);
    }

    [Fact]
    public void Xml_and_json_say_the_same()
    {
        var xml = Read(Xml("""
            <field name="name">Internal name</field> <!-- not shown -->
            <field name="display_name"> Card </field>
            <field name="display_locale">fr_FR</field>
            <field name="validity_days" eval="30"/>
            <field name="auto_offer" eval="True"/>
            <field name="require_pin">1</field>
            <field name="not_after" eval="False"/>
            <field name="signing_algorithm">eddsa</field>
            <field name="always_disclosed_claims" eval="['a', 'status',]"/>
            <field name="selectively_disclosable_claims"> b ,c[],
              d.e, </field>
            <field name="claim_labels" eval="{'status': 'L\'état'}"/>
            <field name="checks">[{"condition": ".a &lt; 2", "message": "Big."}]</field>
            <field name="display">[{"locale": "es", "name": "Tarjeta"}]</field>
            <field name="claim_mapping_jq"><![CDATA[ {a: (.a < 1)} ]]></field>
            """));

        var json = Read("""
            // A comment.
            { "code": " T ", "sourceModel": "m", "validityDays": "30", "autoOffer": true, "requirePin": true, "signingAlgorithm": "EdDSA",
              "alwaysDisclosed": "a,recordStatus", "selectivelyDisclosable": ["b", " c[]", "d.e"], "mapping": ["{a: (.a < 1)}"],
              "checks": [{ "condition": ".a < 2", "message": "Big." }], /* Another. */
              "display": [{ "locale": "fr-FR", "name": "Card", "claims": { "recordStatus": "L'état" } }, { "locale": "es", "name": "Tarjeta" }], }
            """);

        Assert.Equal(DefinitionFile.Write(json), DefinitionFile.Write(xml));
        Assert.Equal(DefinitionFile.Write(json), DefinitionFile.Write(Read(DefinitionFile.Write(xml))));
        Assert.Equal(["a", "recordStatus"], xml.AlwaysDisclosed);
        Assert.Equal(["b", "c[]", "d.e"], xml.SelectivelyDisclosable);
        Assert.Equal((30, true, true, "L'état", "Tarjeta"), (xml.ValidityDays, xml.AutoOffer, xml.RequirePin, xml.Display[0].Claims["recordStatus"], xml.Display[1].Name));
    }

    [Theory]
    [InlineData("""<field name="validity_day">1</field>""", "Line 3: There is no field validity_day. The nearest is validity_days.")]
    [InlineData("""<field name="validity_days">1.000</field>""", "validity_days: Must be a whole number. (line 3)")]
    [InlineData("""<field name="validity_days">0</field>""", "validity_days: Must be from 1 to 36500. (line 3)")]
    [InlineData("""<field name="validity_days" eval="6 * 30"/>""", "Line 3: The eval of validity_days is not a plain literal")]
    [InlineData("""<field name="name" eval="ref('x')"/>""", "Line 3: The eval of name is not a plain literal")]
    [InlineData("""<field name="name" ref="x"/>""", "Line 3: name must hold its value as text")]
    [InlineData("""<field name="code">U</field>""", "Line 3: code is given twice.")]
    [InlineData("""<field name="format">ldp_vc</field>""", "format: Must be sd_jwt_vc (dc+sd-jwt) or jwt_vc_json. (line 3)")]
    [InlineData("""<field name="eligible_when">.a < 1</field>""", "Line 3: The XML is malformed")]
    [InlineData("""<field name="text_color">white</field>""", "text_color: Must be a colour, as in #12107c. (line 3)")]
    [InlineData("""<field name="display_logo_uri">http://logo.example/a.png</field>""", "display_logo_uri: Must be an https URL")]
    [InlineData("""<field name="always_disclosed_claims">a;b</field>""", "Put commas between claims. (line 3)")]
    public void A_bad_xml_field_is_named_with_its_line(string field, string error) => Assert.Contains(error, Problem(Xml(field)));

    [Theory]
    [InlineData(""" "validtyDays": 1 """, "validtyDays: Is not known. The nearest is validityDays. (line 2)")]
    [InlineData(""" "display": [{ "nmae": "x" }] """, "display[0].nmae: Is not known. The nearest is name. (line 2)")]
    [InlineData(""" "autoOffer": "maybe" """, "autoOffer: Must be true or false. (line 2)")]
    [InlineData(""" "mapping": { "a": ".a" } """, "mapping: Must be text. (line 2)")]
    [InlineData(""" "checks": [null] """, "checks[0]: Must be an object, in { }. (line 2)")]
    [InlineData(""" "checks": [{ "condition": "true" }] """, "checks[0].message: Is required. (line 2)")]
    [InlineData(""" "code": "U" """, "Line 2: code is given twice.")]
    [InlineData(""" "autoOffer" true """, "Line 2: The JSON is malformed")]
    [InlineData(""" "mapping": "\ud800" """, "Line 2: A \\u escape is half of a character.")]
    [InlineData(""" "alwaysDisclosed": ["a..b"] """, "\"a..b\" is not a claim path")]
    [InlineData(""" "alwaysDisclosed": ["cnf.jwk"] """, "cnf.jwk has a name that the credential format keeps for itself.")]
    [InlineData(""" "alwaysDisclosed": "status", "selectivelyDisclosable": "recordStatus" """, "recordStatus is always disclosed too.")]
    [InlineData(""" "display": [{ "locale": "en-us" }, {}] """, "display: Must give each locale once. (line 2)")]
    [InlineData(""" "display": [{ "name": "a\u0000" }] """, "display[0].name: Must not hold a NUL character.")]
    [InlineData(""" "display": [{ "name": "\u001b[32ma" }] """, "display[0].name: Must not hold a control character.")]
    [InlineData(""" "display": [{ "claims": { "a": "\u0000" } }] """, "display[0].claims: Each label must be")]
    [InlineData(""" "display": [{ "logoUri": "data:text/html;base64,AAAA" }] """, "display[0].logoUri: Must be an https URL")]
    public void A_bad_json_member_is_named_with_its_line(string member, string error) =>
        Assert.Contains(error, Problem($"{{ \"code\": \"T\", \"sourceModel\": \"m\",\n{member} }}"));

    [Theory]
    [InlineData(" \n", "source: Is empty.")]
    [InlineData("[]", "source: Must be an object, in { }. (line 1)")]
    [InlineData("{}", "code: Is required. (line 1) sourceModel: Is required. (line 1)")]
    [InlineData("<odoo/>", "source: Line 1: There is no <record model=\"spp.credential.type\">.")]
    [InlineData("<?xml version=\"1.0\"?>\n<!DOCTYPE odoo [<!ENTITY a \"b\">]><odoo>&a;</odoo>", "source: Line 2: A DTD is not allowed. Remove the <!DOCTYPE>.")]
    public void What_is_no_type_file_is_refused(string source, string error) => Assert.Equal(error, Problem(source));

    [Fact]
    public void Each_limit_is_stated_when_it_is_passed()
    {
        Assert.Contains("at most 262144 characters", Problem(new string(' ', DefinitionText.MaxLength + 1)));
        Assert.Contains("nested more than 8", Problem(new string('[', 10_000)));
        Assert.Contains("nested more than 32", Problem(string.Concat(Enumerable.Repeat("<data>", 10_000))));
        Assert.Contains("at most 200 entries", Problem(Xml($"""<field name="cosmetic_claims">{string.Join(',', Enumerable.Range(0, 201).Select(i => $"c{i}"))}</field>""")));
    }

    [Fact]
    public void A_damaged_file_is_read_or_refused_and_never_throws()
    {
        var random = new Random(3);
        foreach (var text in (string[])[Definitions.Sample("assessment.type.xml"), Definitions.Sample("training.type.json")])
        {
            for (var round = 0; round < 500; round++)
            {
                var at = random.Next(text.Length - 8);
                var damaged = text.Remove(at, random.Next(8)).Insert(at, $"{"{}[]<>\"',:\\&. \n"[random.Next(15)]}");
                Assert.DoesNotMatch(@"System\.|Issuant\.", Problem(damaged) ?? "");
            }
        }
    }

    [Theory]
    [InlineData(""" "fields": [{ "path": "a", "kind": "integer" }] """, "fields[0].kind: Must be one of: text, id, number")]
    [InlineData(""" "fields": [{ "path": "a" }, { "path": "a" }] """, "a is described twice. (line 2)")]
    [InlineData(""" "fields": [{ "path": "a/b" }] """, "fields[0].path: Must be at most 8 field names joined by dots")]
    [InlineData(""" "fields": [{ "path": "a", "kind": "selection" }] """, "A selection needs 1 to 500 options")]
    [InlineData(""" "fields": [{ "path": "a", "kind": "selection", "options": { "x": "Y", "y": "Z" } }] """, "Two options share a key or a label")]
    [InlineData(""" "fields": [{ "path": "partner_id", "kind": "text" }] """, "its kind must be link.")]
    [InlineData(""" "fields": [{ "path": "a" }, { "path": "a.b" }] """, "its kind must be link or any.")]
    [InlineData(""" "fields": [{ "path": "id", "kind": "number" }] """, "its kind must be id or text.")]
    [InlineData(""" "key": "partner_id" """, "person: Cannot be the key")]
    [InlineData(""" "key": "" """, "key: Must be at most 8 field names")]
    [InlineData(""" "keys": "code" """, "keys: Is not known. The nearest is key. (line 2)")]
    public void A_bad_model_is_refused(string member, string error) => Assert.Contains(error, ModelFile.Read($"{{ \"name\": \"m\",\n{member} }}").Refusal.Message);

    private static string Xml(string fields) =>
        $"<odoo><data noupdate=\"1\"><record id=\"t\" model=\"spp.credential.type\">\n<field name=\"code\">T</field><field name=\"source_model\">m</field>\n{fields}</record></data></odoo>";

    private static TypeDefinition Read(string source)
    {
        Assert.Null(Problem(source));
        return Assert.Single(TypeFile.Read(source).Value.Types).Definition;
    }

    private static string Problem(string source)
    {
        var file = TypeFile.Read(source);
        return (file.Refusal ?? (Application.Commands.Validation.Refuse(new TypeDefinitionValidator(), file.Value.Types[0].Definition) is { } refusal
            ? file.Value.Types[0].Findings.Locate(refusal)
            : null))?.Message;
    }
}
