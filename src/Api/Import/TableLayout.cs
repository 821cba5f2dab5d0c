using Issuant.Application.Records;

namespace Issuant.Api.Import;

/// <summary>Where a table's header is, and which rows below it are in their columns.</summary>
internal sealed record TableLayout(Table Table, TableRow Header, List<Heading> Headings)
{
    private const int HeaderWithin = 50;

    private readonly int _named = Headings.FindLastIndex(heading => heading.Header is not "") + 1;

    public static TableLayout Find(IEnumerable<Table> tables, ImportSettings settings, ModelShape shape, Report report)
    {
        var headings = new Headings(shape, settings);
        var found = tables.SelectMany(table => Top(table).Select(row => (Table: table, Row: row, Known: headings.Known(row))).OrderByDescending(row => row.Known).Take(1))
            .Where(candidate => candidate.Known > 0).OrderByDescending(candidate => candidate.Known).ToList();
        if (found is [])
            throw new StartupException($"None of the first {HeaderWithin} rows is a header that names fields of {shape.Model.Name}, such as {shape.Model.Key}. Check --model, or name the columns with --column.");

        var sheets = found.Where(candidate => candidate.Table.Sheet is not null && headings.Of(candidate.Row).Exists(heading => heading.Path == shape.Model.Key) && candidate.Known > 1).ToList();
        if (sheets.Count > 1)
            throw new StartupException($"More than one sheet holds records: {string.Join(", ", sheets.Select(sheet => sheet.Table.Sheet))}. Choose one with --sheet.");

        var (table, header, _) = found[0];
        if (Array.FindLastIndex(header.Cells, cell => !cell.IsEmpty) >= Table.MaxColumns)
            throw new StartupException($"The table has more than {Table.MaxColumns} columns.");
        if (Top(table).Any(row => row.Line < header.Line))
            report.Say($"The header is on line {header.Line}. What is above it is left out.");
        return new(table, header, headings.Of(header));
    }

    public IEnumerable<TableRow> Rows() => Table.Rows().Where(row => row.Line > Header.Line && !row.IsEmpty).Select(row => row.Flaw is null && Misfit(row) is { } flaw ? row with { Flaw = flaw } : row);

    // One separator too many, as in an unquoted 1,250.5, moves every later cell into the wrong column.
    private string? Misfit(TableRow row) =>
        row.Cells.Length < _named || row.Cells.Length > Header.Cells.Length ? $"The row has {row.Cells.Length} cells, and the header {Header.Cells.Length}."
        : Table.Sheet is null && row.Cells.Skip(_named).Any(cell => !cell.IsEmpty) ? "The row has a value past the header's last column."
        : null;

    private static List<TableRow> Top(Table table)
    {
        var rows = new List<TableRow>();
        try
        {
            foreach (var row in table.Rows().Where(row => !row.IsEmpty).Take(HeaderWithin))
                rows.Add(row);
        }
        catch (StartupException) when (rows.Count > 0)
        {
            // This may be the wrong separator. If it is the right one, reading the rows will fail again.
        }

        return rows;
    }
}
