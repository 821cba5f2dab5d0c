using System.Text.RegularExpressions;

namespace Issuant.Api.Import;

/// <summary>One sheet of a workbook, or one way to split a text file.</summary>
internal sealed record Table(string? Sheet, Func<IEnumerable<TableRow>> Rows)
{
    public const int MaxColumns = 500;
}

/// <param name="Flaw">Why its cells cannot be trusted to be in their columns.</param>
internal sealed record TableRow(int Line, Cell[] Cells, string? Flaw = null)
{
    public Cell this[int column] => column < Cells.Length ? Cells[column] : Cell.Empty;

    /// <summary>Whether it is the first row with every cell in quotes, as in Odoo and not in spreadsheets.</summary>
    public bool IsAllQuoted { get; init; }

    public bool IsEmpty => Array.TrueForAll(Cells, cell => cell.IsEmpty);
}

/// <summary>A cell's text, and what a workbook knows beyond it.</summary>
internal readonly partial record struct Cell(string Text)
{
    public static readonly Cell Empty = new("");

    /// <summary>A workbook's number, which has no decimal mark to mistake.</summary>
    public double? Number { get; init; }

    /// <summary>A workbook's date, or its number taken as one.</summary>
    public DateTime? Date { get; init; }

    public bool IsEmpty => Text.Length == 0;

    /// <summary>Undoes Odoo's apostrophe and a spreadsheet's <c>="007"</c>, both of which only keep text as text.</summary>
    public static Cell Of(string written) => new(written.Trim() switch
    {
        ['\'', ..] guarded when Formula().IsMatch(guarded) => guarded[1..],
        ['=', '"', .. var inner, '"'] when !inner.Contains('"') => inner.Trim(),
        var plain => plain,
    });

    /// <summary>A CSV cell that no spreadsheet runs, and that <see cref="Of"/> reads back as this text.</summary>
    public static string Quote(string text) => $"\"{(Formula().IsMatch(text) ? "'" : "")}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    [GeneratedRegex("^'*[-=+@－＝＋＠]")]
    private static partial Regex Formula();
}
