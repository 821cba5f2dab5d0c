using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Issuant.Api.Import;

internal static class CsvFile
{
    private static readonly string[] Separators = [",", ";", "\t", "|"];

    /// <summary>The file as split by each separator. Only the right one gives a header.</summary>
    public static IEnumerable<Table> Readings(TextFile file) => Separators.Select(separator => new Table(null, () => Rows(file, separator)));

    private static IEnumerable<TableRow> Rows(TextFile file, string separator)
    {
        var misquoted = false;
        using var text = new RowLimit(file.Read());
        using var parser = new CsvParser(text, new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            ExceptionMessagesContainRawData = false,
            // A quote inside an unquoted cell, as in Jo "JJ" Cruz, is only a character.
            BadDataFound = bad => misquoted |= bad.Field.TrimStart() is ['"', ..],
        });

        for (var line = 1; ; line = parser.RawRow + 1)
        {
            text.StartRow(line);
            misquoted = false;
            if (!parser.Read())
                yield break;

            var cells = Array.ConvertAll(parser.Record ?? [], Cell.Of);
            yield return new(line, cells, !misquoted ? null
                : parser.RawRow > line ? $"A quote is out of place or never closed, so lines {line} to {parser.RawRow} were read as one row."
                : "A quote is out of place or never closed.")
            {
                IsAllQuoted = line == 1 && parser.RawRecord.TrimEnd() == string.Join(separator, cells.Select(Quoted)),
            };
        }
    }

    private static string Quoted(Cell cell) => $"\"{cell.Text}\"";
}
