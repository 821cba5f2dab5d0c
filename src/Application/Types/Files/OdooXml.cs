using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace Issuant.Application.Types.Files;

/// <summary>Reads the credential types in an Odoo data file into the shape of JSON type files.</summary>
internal static partial class OdooXml
{
    private const string TypeModel = "spp.credential.type";
    private const int MaxDepth = 32;

    private static readonly Dictionary<string, string> TypeMembers = new()
    {
        ["code"] = "code",
        ["source_model"] = "sourceModel",
        ["validity_days"] = "validityDays",
        ["always_disclosed_claims"] = "alwaysDisclosed",
        ["selectively_disclosable_claims"] = "selectivelyDisclosable",
        ["claim_mapping_jq"] = "mapping",
        ["signing_algorithm"] = "signingAlgorithm",
        ["auto_offer"] = "autoOffer",
        ["require_pin"] = "requirePin",
        ["needs_approval"] = "needsApproval",
        ["allow_refresh"] = "allowRefresh",
        ["format"] = "format",
        ["eligible_when"] = "eligibleWhen",
        ["suspend_when"] = "suspendWhen",
        ["revocation_cause"] = "revocationCause",
        ["not_before"] = "notBefore",
        ["not_after"] = "notAfter",
        ["checks"] = "checks",
        ["cosmetic_claims"] = "cosmeticClaims",
    };

    private static readonly Dictionary<string, string> DisplayMembers = new()
    {
        ["name"] = "name",
        ["display_name"] = "name",
        ["display_locale"] = "locale",
        ["display_description"] = "description",
        ["display_logo_uri"] = "logoUri",
        ["background_color"] = "backgroundColor",
        ["text_color"] = "textColor",
        ["claim_labels"] = "claims",
    };

    private static readonly string[] Fields = [.. TypeMembers.Keys, .. DisplayMembers.Keys, "display"];

    public static IReadOnlyList<Entry> Read(string text, List<string> notes)
    {
        var records = Records(Parse(text)).ToLookup(record => record.Attribute("model")?.Value.Trim() is TypeModel);
        if (!records[true].Any())
            throw new UnreadableFileException(LineOf(records[false].FirstOrDefault()), $"There is no <record model=\"{TypeModel}\">.");
        if (records[false].Any())
            notes.Add($"Only records of {TypeModel} were read. Skipped: line {string.Join(", ", records[false].Take(20).Select(LineOf))}.");
        return [.. records[true].Select(Type)];
    }

    private static XElement Parse(string text)
    {
        // The text is already decoded, so its declaration has nothing left to say. Its lines stay, for the errors.
        var body = Declaration().Replace(text, declaration => new string('\n', declaration.ValueSpan.Count('\n')));
        XmlReader Open() => XmlReader.Create(new StringReader(body), new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null });
        try
        {
            using var probe = Open();
            while (probe.Read())
            {
                if (probe.Depth > MaxDepth)
                    throw new UnreadableFileException(((IXmlLineInfo)probe).LineNumber, $"The XML is nested more than {MaxDepth} levels deep.");
            }

            using var reader = Open();
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException fault)
        {
            throw body.IndexOf("<!DOCTYPE", StringComparison.OrdinalIgnoreCase) is >= 0 and var dtd
                ? new UnreadableFileException(DefinitionText.LineAt(body, dtd), "A DTD is not allowed. Remove the <!DOCTYPE>.")
                : new UnreadableFileException(Math.Max(fault.LineNumber, 1), $"The XML is malformed: {Position().Replace(fault.Message, "")} In text, write & as &amp; and < as &lt;, or use CDATA.");
        }
    }

    private static IEnumerable<XElement> Records(XElement element) =>
        element.Name.LocalName is "odoo" or "openerp" or "data" ? element.Elements().SelectMany(Records) : [element];

    private static Entry Type(XElement record)
    {
        Dictionary<string, Entry> fields = [];
        foreach (var field in record.Elements().Select(Field))
        {
            if (!fields.TryAdd(field.Name, field))
                throw new UnreadableFileException(field.Line, $"{field.Name} is given twice.");
        }

        fields.Remove(fields.GetValueOrDefault("display_name") is { IsEmpty: false } ? "name" : "display_name");

        var line = LineOf(record);
        Dictionary<string, Entry> Renamed(Dictionary<string, string> members) =>
            members.Where(member => fields.ContainsKey(member.Key)).ToDictionary(member => member.Value, member => fields[member.Key]);

        var (type, display) = (Renamed(TypeMembers), Renamed(DisplayMembers));
        // An error about a missing field then calls it by its XML name.
        type.TryAdd("sourceModel", new(line, "source_model"));

        var further = fields.GetValueOrDefault("display") is { IsEmpty: false } given ? given.Items ?? JsonList(given) : [];
        type["display"] = new(line, "display") { Items = display.Values.All(entry => entry.IsEmpty) ? further : [new(line, "display") { Members = display }, .. further] };
        return new(line, "") { Members = type };
    }

    private static IReadOnlyList<Entry> JsonList(Entry field) =>
        JsonEntries.Read(field.Text ?? "", field.Name, field.Line).Items ?? throw new UnreadableFileException(field.Line, $"{field.Name} must be a list.");

    private static Entry Field(XElement field)
    {
        var line = LineOf(field);
        if (field.Name.LocalName is not "field" || field.Attribute("name")?.Value.Trim() is not { } name)
            throw new UnreadableFileException(line, "A record may hold only <field name=\"…\"> elements.");
        if (!Fields.Contains(name))
            throw new UnreadableFileException(line, $"There is no field {name}. The nearest is {NearestName.Among(Fields, name)}.");
        if (field.HasElements || field.Attributes().Any(attribute => attribute.Name.LocalName is "ref" or "search" or "file"))
            throw new UnreadableFileException(line, $"{name} must hold its value as text: elements, ref, search and file need Odoo.");

        return field.Attribute("eval") is { } literal ? PythonLiteral.Read(literal.Value, name, line) : new(line, name) { Text = field.Value };
    }

    private static int LineOf(XElement? element) => (element as IXmlLineInfo)?.LineNumber ?? 1;

    [GeneratedRegex(@"\A\s*<\?xml\s[^>]*\?>")]
    private static partial Regex Declaration();

    [GeneratedRegex(@" Line [0-9]+, position [0-9]+\.\z")]
    private static partial Regex Position();
}
