using System.Text.Json.Nodes;
using Issuant.Application.Records;
using Issuant.Domain.Records;

namespace Issuant.Api.Import;

/// <summary>The records of a CSV file or a sheet.</summary>
internal sealed class TableSource(TableLayout layout, List<Column> columns) : RecordSource
{
    private const int MaxRowsOfRecord = 1000;
    private const string ProblemHeader = $"problem:{Headings.Ignore}";

    public static TableSource Open(IEnumerable<Table> tables, ImportSettings settings, ModelShape shape, Report report)
    {
        var layout = TableLayout.Find(tables, settings, shape, report);
        var surveys = layout.Headings.Where(heading => heading.Path is not null).Select(heading => (Heading: heading, Survey: new ColumnSurvey(heading, settings))).ToList();
        var unread = layout.Headings.Where(heading => heading.LeftOut is not null).ToList();
        var filled = new HashSet<Heading>();
        foreach (var (count, row) in layout.Rows().Where(row => row.Flaw is null).Index())
        {
            foreach (var (heading, survey) in surveys)
                survey.Add(row[heading.Index], row.Line);
            filled.UnionWith(unread.Where(heading => !row[heading.Index].IsEmpty));
            report.Progress("Reading", count, 0);
        }

        foreach (var heading in unread.Where(heading => heading.Header is not "" || filled.Contains(heading)))
            report.Say($"Column {heading.Index + 1}, \"{heading.Header}\", is left out: {heading.LeftOut}.{(heading.Header is "" ? "" : $" To keep it, use --column \"{heading.Header}=FIELD\".")}");

        var (columns, problems) = (new List<Column>(), new List<string>());
        foreach (var (heading, survey) in surveys)
        {
            try
            {
                var column = survey.Decide();
                columns.Add(column with { EmptyIsFalse = HasOdoosBoxes(column, survey, layout) });
                if (columns[^1].Guessed)
                    report.Say($"Column \"{heading.Header}\" is not described by the model. It is read as the {Spelled(columns[^1].Kind)} field {columns[^1].Path}.");
                var isEmptyBoxes = column.Kind is FieldKind.Boolean && survey.HasNoBoolean;
                if ((survey.MayHideFalse || isEmptyBoxes) && !columns[^1].EmptyIsFalse)
                    report.Say($"The empty cells of column \"{heading.Header}\" are read as no value. Where they mean false, write false.");
            }
            catch (FormatException problem)
            {
                problems.Add($"Column \"{heading.Header}\": {problem.Message}");
            }
        }

        if (problems is [])
            problems.AddRange([.. Clashes(columns), .. Lacking(columns, shape)]);
        problems.ForEach(report.Say);
        return problems is [] ? new(layout, columns) : throw new StartupException("The file was refused, and nothing was stored.");
    }

    public override IEnumerable<SourceRow> Rows()
    {
        var group = new List<TableRow>();
        foreach (var row in layout.Rows())
        {
            if (group.Count > 0 && !Continues(row))
            {
                yield return Record(group);
                group = [];
            }

            group.Add(group.Count < MaxRowsOfRecord ? row : throw new StartupException($"The record at line {group[0].Line} goes on for more than {MaxRowsOfRecord} rows."));
        }

        if (group.Count > 0)
            yield return Record(group);
    }

    public override string Place(string path) =>
        (columns.Find(column => column.Path == path) ?? columns.Find(column => column.Path.StartsWith($"{path}.", StringComparison.Ordinal))) is { } found
            ? $"column \"{found.Header}\""
            : $"field {path}";

    /// <summary>Its headers are fields with their kinds, since a few rows cannot show what the whole column did.</summary>
    public override TextWriter CreateRefusedFile(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is ".XLSX" or ".JSON" or ".JSONL" or ".NDJSON")
            throw new StartupException("Refused rows are saved as CSV, so --refused should end in .csv.");

        var saved = CreatePrivate(path);
        // Without the mark, Excel takes UTF-8 for its own code page.
        saved.Write('\uFEFF');
        WriteRow(saved, [ProblemHeader, .. layout.Headings.Select(heading => ColumnAt(heading.Index) switch
        {
            null => $"{heading.Header}:{Headings.Ignore}",
            { Guessed: true } column => $"{column.Path}:{Spelled(column.Kind)}",
            var column => column.Path,
        })]);
        return saved;
    }

    // A file of refused rows is quoted too, but it spells every false out.
    private static bool HasOdoosBoxes(Column column, ColumnSurvey survey, TableLayout layout) =>
        column is { Kind: FieldKind.Boolean, Guessed: false, IsInList: false }
        && layout.Headings[0].Header != ProblemHeader
        && (survey.MayHideFalse || layout.Header.IsAllQuoted);

    // Odoo exports a list's second and later items on rows of their own, with every other cell empty.
    private bool Continues(TableRow row) =>
        row.Flaw is null && columns.TrueForAll(column => column.IsInList || row[column.Index].IsEmpty) && columns.Exists(column => !row[column.Index].IsEmpty);

    private SourceRow Record(List<TableRow> rows)
    {
        var (body, errors) = (new JsonObject(), new List<FieldError>());
        if (rows[0].Flaw is { } flaw)
            return new(rows[0].Line, body, [new("", flaw)], (saved, reason) => Save(saved, rows, reason));

        foreach (var (item, row) in rows.Index())
        {
            foreach (var column in columns.Where(column => item == 0 || column.IsInList))
            {
                try
                {
                    Put(body, column.Steps, item, column.Read(row[column.Index]));
                }
                catch (FormatException problem)
                {
                    errors.Add(new(column.Path, problem.Message));
                }
            }
        }

        ClearEmptyLinks(body);
        return new(rows[0].Line, body, errors, (saved, reason) => Save(saved, rows, reason));
    }

    private static void Put(JsonObject parent, string[] steps, int item, JsonNode? value)
    {
        foreach (var step in steps.AsSpan(..^1))
        {
            if (step is [.. var name, '[', ']'])
            {
                var list = (parent[name] ??= new JsonArray()).AsArray();
                while (list.Count <= item)
                    list.Add(new JsonObject());
                parent = list[item]!.AsObject();
            }
            else
            {
                parent = (parent[step] ??= new JsonObject()).AsObject();
            }
        }

        parent[steps[^1]] = value;
    }

    /// <summary>A link or a list whose every cell is empty is an empty one.</summary>
    private static bool ClearEmptyLinks(JsonNode? node)
    {
        if (node is JsonArray items)
        {
            items.RemoveAll(ClearEmptyLinks);
            return items.Count == 0;
        }

        if (node is not JsonObject members)
            return node is null;

        foreach (var name in members.Where(member => member.Value is not null && ClearEmptyLinks(member.Value)).Select(member => member.Key).ToArray())
            members[name] = null;
        return members.All(member => member.Value is null);
    }

    private void Save(TextWriter saved, List<TableRow> rows, string reason)
    {
        string Respell(int item, Cell cell, int index)
        {
            if (rows[item].Flaw is not null || ColumnAt(index) is not { } column)
                return cell.Text;

            // A list's further rows must stay empty elsewhere, or they would be read as records.
            return item == 0 || column.IsInList ? column.Respell(cell) : cell.Text;
        }

        foreach (var (item, row) in rows.Index())
            WriteRow(saved, [reason, .. row.Cells.Select((cell, index) => Respell(item, cell, index))]);
    }

    private Column? ColumnAt(int index) => columns.Find(column => column.Index == index);

    private static void WriteRow(TextWriter saved, string[] cells) => saved.Write($"{string.Join(',', cells.Select(Cell.Quote))}\r\n");

    private static string Spelled(FieldKind kind) => kind.ToString().ToLowerInvariant();

    private static IEnumerable<string> Clashes(List<Column> columns) =>
        from first in columns
        from second in columns
        where first.Index < second.Index && Overlap(first.Steps, second.Steps)
        select $"Columns \"{first.Header}\" and \"{second.Header}\" both give {first.Path}. Remove one, or leave it out with --column \"{second.Header}=\".";

    private static bool Overlap(string[] a, string[] b) =>
        a.Zip(b).FirstOrDefault(step => step.First != step.Second) is not ({ } first, { } second) || first.TrimEnd('[', ']') == second.TrimEnd('[', ']');

    private static IEnumerable<string> Lacking(List<Column> columns, ModelShape shape) =>
        from field in shape.Fields.Values
        where field.Required is Need.Always && !columns.Exists(column => $"{column.Path}.".StartsWith($"{field.Path}.", StringComparison.Ordinal))
        select $"No column gives {field.Path} (in Odoo, {field.Path.Replace('.', '/').Replace("/id", "/.id", StringComparison.Ordinal)}). Add it, or name its column with --column \"HEADER={field.Path}\".";
}
