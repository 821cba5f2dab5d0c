using System.Globalization;
using System.Text.Json;
using Issuant.Api.Client;
using Issuant.Application.Audit.Verification;
using Issuant.Domain.Audit;

namespace Issuant.Api.Audit.Commands;

/// <summary>Prints a report. Names in it come from the export, so each format keeps them as text.</summary>
internal static class ReportFormats
{
    public static readonly IReadOnlyDictionary<string, Action<Report, TextWriter>> ByName = new Dictionary<string, Action<Report, TextWriter>>
    {
        ["text"] = WriteText,
        ["json"] = WriteJson,
        ["csv"] = WriteCsv,
    };

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    public static string Time(DateTimeOffset time) => time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    public static void WriteFindings(Report report, TextWriter error)
    {
        foreach (var finding in report.Findings)
            error.WriteLine(Terminal.Safe(finding.ToString()));
        if (report.FindingCount > report.Findings.Count)
            error.WriteLine($"There are {report.FindingCount - report.Findings.Count} more.");
        if (!report.Passed)
            error.WriteLine($"FAILED, with {report.FindingCount} finding{(report.FindingCount == 1 ? "" : "s")}.");
    }

    private static void WriteText(Report report, TextWriter output)
    {
        if (report is not { Checkpoint: { } checkpoint, Totals: { } totals })
            return;

        output.WriteLine(Terminal.Safe($"{(report.Passed ? "Verified" : "NOT verified")}: {checkpoint.Size} events of {checkpoint.Origin}, root {Convert.ToBase64String(checkpoint.Root)}"));
        if (report.Extends is { } earlier)
            output.WriteLine($"The earlier checkpoint, of {earlier.Size} events, is a prefix.");
        output.WriteLine($"Totals as of {Time(totals.AsOf)}");
        foreach (var table in totals.Tables.Where(table => table.Rows.Count > 0))
            WriteTable(table, output);
    }

    private static void WriteTable(Table table, TextWriter output)
    {
        string[][] rows = [[table.Name, .. table.Columns], .. table.Rows.Select(row => row.Counts.Select(count => $"{count}").Prepend(Terminal.Safe(row.Key)).ToArray())];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        output.WriteLine();
        foreach (var row in rows)
            output.WriteLine(string.Join("  ", row.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]))));
    }

    // The default encoder escapes all but plain ASCII, so this is safe on a terminal too.
    private static void WriteJson(Report report, TextWriter output) => output.WriteLine(JsonSerializer.Serialize(
        new
        {
            verified = report.Passed,
            checkpoint = report.Checkpoint is { } checkpoint ? new { origin = checkpoint.Origin, size = checkpoint.Size, root = checkpoint.Root } : null,
            extendsSize = report.Extends?.Size,
            findingCount = report.FindingCount,
            findings = report.Findings.Select(found => new { line = found.Line, index = found.Index, seq = found.Entry?.Seq, stream = found.Entry?.Stream, kind = found.Entry?.Kind, message = found.Message }),
            asOf = report.Totals is null ? null : Time(report.Totals.AsOf),
            totals = report.Totals?.Tables.ToDictionary(table => table.Name, table => table.Rows.ToDictionary(row => row.Key, row => table.Columns.Zip(row.Counts).ToDictionary())),
        },
        Indented));

    private static void WriteCsv(Report report, TextWriter output)
    {
        output.WriteLine("table,key,measure,count");
        output.WriteLine($"log,{Cell(report.Checkpoint?.Origin ?? "")},findings,{report.FindingCount}");
        foreach (var table in report.Totals?.Tables ?? [])
        {
            foreach (var (key, counts) in table.Rows)
            {
                foreach (var (column, count) in table.Columns.Zip(counts))
                    output.WriteLine($"{table.Name},{Cell(key)},{column},{count}");
            }
        }
    }

    // A spreadsheet runs a cell that starts with a sign, and in many countries it starts a new cell at a semicolon.
    private static string Cell(string text)
    {
        var parts = Terminal.Safe(text).Split(';').Select(part => part.Length == 0 || char.IsLetterOrDigit(part[0]) ? part : $"'{part}");
        var cell = string.Join(';', parts);
        return cell.AsSpan().ContainsAny(",;\"") ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;
    }
}
