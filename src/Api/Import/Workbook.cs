using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace Issuant.Api.Import;

/// <summary>An XLSX file. Rows are streamed; its table of shared texts is held in memory.</summary>
internal sealed partial class Workbook(string path, WorkbookFacts facts)
{
    public static List<Table> Sheets(ImportSettings settings)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var workbook = new Workbook(settings.File, Guarded(() => new WorkbookFacts(settings.File)));
        var names = Guarded(workbook.SheetNames);
        var chosen = names.Index().Where(sheet => settings.Sheet?.Equals(sheet.Item, StringComparison.OrdinalIgnoreCase) ?? true).ToList();
        return chosen.Count > 0
            ? [.. chosen.Select(sheet => new Table(sheet.Item, () => workbook.Rows(sheet.Index)))]
            : throw new StartupException($"--sheet must be one of: {string.Join(", ", names)}.");
    }

    private List<string> SheetNames()
    {
        using var reader = Open();
        var names = new List<string>();
        do
            names.Add(reader.Name);
        while (reader.NextResult());
        return names;
    }

    private IEnumerable<TableRow> Rows(int sheet)
    {
        using var reader = Guarded(Open);
        for (var skipped = 0; skipped < sheet; skipped++)
            Guarded(reader.NextResult);

        var errors = facts.ErrorsIn(reader.Name);
        // Only the first cell of a merged range holds its value, and an empty cell would clear a field.
        var merged = (reader.MergeCells ?? []).Where(range => range.ToRow > range.FromRow).ToLookup(range => range.FromRow);
        var spreading = new List<(CellRange Range, Cell Value)>();
        for (var row = 0; Guarded(reader.Read); row++)
        {
            var cells = new Cell[Math.Min(reader.FieldCount, Table.MaxColumns + 1)];
            for (var column = 0; column < cells.Length; column++)
                cells[column] = errors.Contains((row, column)) ? new("#VALUE!") : CellAt(reader, column);

            spreading.RemoveAll(spread => spread.Range.ToRow < row);
            spreading.AddRange(merged[row].Where(range => range.FromColumn < cells.Length).Select(range => (range, cells[range.FromColumn])));
            spreading.ForEach(spread => cells[spread.Range.FromColumn] = spread.Value);
            yield return new(row + 1, cells);
        }
    }

    private Cell CellAt(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => Cell.Empty,
        string text => Cell.Of(text),
        bool truth => new(truth ? "true" : "false"),
        DateTime date => DateCell(date),
        double number => NumberCell(number, reader.GetNumberFormatString(column)),
        int number => NumberCell(number, reader.GetNumberFormatString(column)),
        var other => Cell.Of(Convert.ToString(other, CultureInfo.InvariantCulture) ?? ""),
    };

    private static Cell DateCell(DateTime date) =>
        ToSecond(date) is var whole && whole.TimeOfDay.Ticks == 0
            ? new(whole.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)) { Date = whole }
            : new(whole.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture)) { Date = whole };

    private Cell NumberCell(double number, string? format)
    {
        // A spreadsheet keeps 15 digits. A longer number is spelled with its exponent, which a text column refuses.
        var text = number.ToString("G15", CultureInfo.InvariantCulture);
        var shown = format is not null && DigitPattern().IsMatch(format) && double.IsInteger(number) && number is >= 0 and < 1e15 ? number.ToString(format, CultureInfo.InvariantCulture) : text;
        return new(shown) { Number = double.Parse(text, CultureInfo.InvariantCulture), Date = Dates.IsSerial(number) ? ToSecond(facts.DayZero.AddDays(number)) : null };
    }

    private static DateTime ToSecond(DateTime date) => new(Math.Min(date.Ticks + (TimeSpan.TicksPerSecond / 2), DateTime.MaxValue.Ticks) / TimeSpan.TicksPerSecond * TimeSpan.TicksPerSecond);

    private IExcelDataReader Open() => ExcelReaderFactory.CreateOpenXmlReader(File.OpenRead(path));

    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not (StartupException or OutOfMemoryException))
        {
            // The library throws many kinds of exception for a damaged file.
            throw new StartupException("The file is not an XLSX workbook, or is damaged. Save it again as XLSX or CSV.");
        }
    }

    /// <summary>A format such as 000000 or +0, with which a sheet shows the zeros of a code or the plus of a phone number.</summary>
    [GeneratedRegex(@"^(\\?\+|""\+"")?0(0|\\?[- ])*\z")]
    private static partial Regex DigitPattern();
}
