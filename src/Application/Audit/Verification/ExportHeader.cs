using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Issuant.Application.Audit.Verification;

/// <summary>The first line of an export.</summary>
internal static partial class ExportHeader
{
    public const string Opening = """{"format":"issuant-audit-log","version":""";

    /// <summary>The signed checkpoint in it.</summary>
    public static string Note(ReadOnlySpan<byte> line)
    {
        RefuseMarked(line, "export");
        if (line.Contains((byte)'\r'))
            throw new FormatException("The export has Windows line ends (CRLF), so some tool has saved it again. Use the original file.");
        if (!Utf8.IsValid(line))
            throw new FormatException("The first line is not UTF-8. If some tool has saved the export again, use the original file.");

        var text = Encoding.UTF8.GetString(line);
        if (!text.StartsWith(Opening, StringComparison.Ordinal))
            throw new FormatException("The first line is not that of an Issuant audit export.");
        if (!text.StartsWith($"{Opening}1,", StringComparison.Ordinal))
            throw new FormatException("The export is not of version 1, the only one that this version of Issuant reads.");
        return Rest().Match(text[Opening.Length..]) is { Success: true } found
            ? Escape().Replace(found.Groups[1].Value, escape => escape.Value is @"\n" ? "\n" : escape.Value[1..])
            : throw new FormatException("The first line does not hold a checkpoint as the format spells it.");
    }

    public static void RefuseMarked(ReadOnlySpan<byte> start, string what)
    {
        if (start is [0xEF, 0xBB, 0xBF, ..])
            throw new FormatException($"The {what} starts with a byte order mark, so some tool has saved it again. Use the original file.");
        if (start is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] or [not 0, 0, not 0, 0, ..])
            throw new FormatException($"The {what} is in UTF-16, so some tool has saved it again, as PowerShell's > does. Use the original file.");
    }

    [GeneratedRegex("""\A1,"checkpoint":"((?>[^"\\]+|\\[n"\\])*)"\}\z""")]
    private static partial Regex Rest();

    [GeneratedRegex(@"\\.")]
    private static partial Regex Escape();
}
