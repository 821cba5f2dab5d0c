using System.Text.RegularExpressions;
using Issuant.Application.Records;
using Issuant.Domain.Records;

namespace Issuant.Api.Import;

/// <param name="Path">Absent if the column is left out.</param>
/// <param name="Kind">Absent if the model does not describe the field.</param>
/// <param name="LeftOut">Why, unless the user asked for that.</param>
internal sealed record Heading(int Index, string Header, string? Path, FieldKind? Kind = null, string? LeftOut = null);

/// <summary>Finds the field that a header names, by its path, its Odoo path or its labels.</summary>
internal sealed partial class Headings(ModelShape shape, ImportSettings settings)
{
    public const string Ignore = "ignore";
    private const int MaxSteps = 8;
    private const string IsExternal = "it holds Odoo's external ids";

    /// <summary>Odoo's labels for the fields that most models have.</summary>
    private static readonly Dictionary<string, string> UsualLabels = new()
    {
        ["databaseid"] = "id",
        ["status"] = "state",
        ["lastupdatedon"] = ModelShape.WriteDate,
        ["createdon"] = "create_date",
        ["language"] = "lang",
        ["registrant"] = "partner_id",
        ["beneficiary"] = "partner_id",
        ["partner"] = "partner_id",
    };

    private readonly ILookup<string, ModelField> _children = shape.Fields.Values.ToLookup(field => field.Path[..(field.Path.LastIndexOf('.') + 1)]);

    /// <summary>How much a row looks like the header.</summary>
    public int Known(TableRow row) =>
        row.Cells.Take(Table.MaxColumns).Select((cell, index) => Of(index, cell.Text)).Where(heading => heading.Kind is not null).DistinctBy(heading => heading.Path).Count();

    public List<Heading> Of(TableRow header)
    {
        var headings = header.Cells.Select((cell, index) => Of(index, cell.Text)).ToList();
        if (settings.Columns.Select(column => column.Header).Concat(settings.Text).FirstOrDefault(named => !headings.Exists(heading => Same(heading.Header, named))) is { } absent)
            throw new StartupException($"--column or --text names \"{absent}\", but the file has no such column.");

        return [.. headings.Select(heading => heading switch
        {
            _ when Same(heading.Header, "id") && headings.Exists(other => other.Path is "id" && !Same(other.Header, "id")) => new(heading.Index, heading.Header, null, LeftOut: IsExternal),
            { Path: { } path } when headings.Exists(other => other.Path == $"{path}.name") => new(heading.Index, heading.Header, null, LeftOut: "another column holds that link's name"),
            { Path: { } path, Kind: null } when headings.Exists(other => other.Path?.StartsWith($"{path}.", StringComparison.Ordinal) is true) => heading with { Kind = FieldKind.Link },
            _ => heading,
        })];
    }

    private Heading Of(int index, string header)
    {
        var given = settings.Columns.FirstOrDefault(column => Same(column.Header, header)).Field;
        var parts = NameAndKind().Match(given ?? header).Groups;
        var (name, kindName) = (parts["name"].Value, parts["kind"].Value);
        if (given is "" || kindName is Ignore)
            return new(index, header, null);

        var (path, leftOut) = Resolve(name, isMeant: given is not null);
        FieldKind? kind = path is null ? null
            : shape.Field(path) is { } field ? field.Kind
            : kindName is not "" ? Enum.Parse<FieldKind>(kindName, ignoreCase: true)
            : path is "id" || path.EndsWith(".id", StringComparison.Ordinal) ? FieldKind.Id
            : null;
        return new(index, header, path, kind, leftOut);
    }

    private (string? Path, string? LeftOut) Resolve(string name, bool isMeant)
    {
        if (shape.Fields.ContainsKey(name) && !name.Contains("_ids.", StringComparison.Ordinal))
            return (name, null);
        if (name.Length <= 200 && _children[""].FirstOrDefault(field => field.Labels.Any(label => Letters(label) == Letters(name))) is { } labelled)
            return (labelled.Path, null);

        var steps = name.Split(name.Contains('/') || !FieldName().IsMatch(name.Replace('.', '_').ToLowerInvariant()) ? '/' : '.', StringSplitOptions.TrimEntries);
        if (name.Length > 200 || steps.Length > MaxSteps || steps.Any(step => Letters(step) is ""))
            return (null, name is "" ? "it has no header" : "its header is not a field's name");
        // In an export by field paths, "id" is the external id and ".id" the id. In one by labels, "ID" is the id.
        if (Letters(steps[^1]) is "externalid" || (!isMeant && name.Contains('/') && Same(steps[^1], "id") && LinkName().IsMatch(steps[^2])))
            return (null, IsExternal);

        var path = "";
        foreach (var (position, step) in steps.Index())
        {
            // A model that lists its labels knows them all. A field's own name is kept, as it is in JSON, for a mapping to use.
            var next = KnownStep(path.Replace("[]", "", StringComparison.Ordinal), step)
                ?? (isMeant || shape.Model.Fields.Count == 0 || FieldName().IsMatch(step) || step.Contains('_') ? NewStep(step, hasChildren: position < steps.Length - 1) : null);
            if (next is null)
                return (null, $"{shape.Model.Name} has no such field");

            var isList = position < steps.Length - 1 && next.EndsWith("_ids", StringComparison.Ordinal);
            path += $"{next}{(isList ? "[]" : "")}.";
        }

        return (path[..^1], null);
    }

    private string? KnownStep(string parent, string step)
    {
        var letters = Letters(step);
        string Name(ModelField field) => field.Path[parent.Length..];

        var known = _children[parent].FirstOrDefault(field => Letters(Name(field)) == letters)
            ?? _children[parent].FirstOrDefault(field => field.Labels.Any(label => Letters(label) == letters));
        return known is not null ? Name(known)
            : letters is "id" || (letters is "name" && parent is not "") ? letters
            : FieldName().IsMatch(step) ? null
            : UsualLabels.GetValueOrDefault(letters);
    }

    private static string NewStep(string step, bool hasChildren)
    {
        if (FieldName().IsMatch(step))
            return step;

        var name = NotLetters().Replace(step, "_").Trim('_').ToLowerInvariant();
        return hasChildren && !LinkName().IsMatch(name) ? $"{name}_id" : name;
    }

    private static string Letters(string text) => NotLetters().Replace(text, "").ToLowerInvariant();

    private static bool Same(string a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(@"^(?<name>.*?)(:(?<kind>text|id|number|boolean|date|datetime|ignore))?\z", RegexOptions.Singleline)]
    private static partial Regex NameAndKind();

    [GeneratedRegex(@"^[a-z_][a-zA-Z0-9_]*(\[\])?\z")]
    private static partial Regex FieldName();

    [GeneratedRegex(@"_ids?\z", RegexOptions.IgnoreCase)]
    private static partial Regex LinkName();

    [GeneratedRegex(@"[^\p{L}\p{M}\p{N}]+")]
    private static partial Regex NotLetters();
}
