using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Issuant.Application.Jq;

/// <summary>Restates jq's first complaint about a program of one expression as a position in that expression.</summary>
internal static partial class JqCompileError
{
    public static string Describe(string expression, string standardError)
    {
        if (Complaint().Match(standardError) is not { Success: true } complaint)
            return "jq cannot compile the expression";

        var message = complaint.Groups["message"].Value.Replace(" (Unix shell quoting issues?)", "", StringComparison.Ordinal);
        var lines = JqSource.Confine(expression).Split('\n');
        var index = Number(complaint.Groups["line"]) - JqProgram.FirstLine;
        if (index < 0)
            return message;
        if (index >= lines.Length)
            return JqSource.Locate(expression, expression.TrimEnd().Length, "syntax error, the expression ends too early");

        // jq counts bytes. Before 1.8 it names no column, but pads the quoted line with that many spaces.
        var line = Encoding.UTF8.GetBytes(lines[index]);
        var bytesBefore = complaint.Groups["column"] is { Success: true } column
            ? Number(column) - 1
            : complaint.Groups["quoted"].Length - lines[index].Length;
        return bytesBefore >= 0 && bytesBefore <= line.Length
            ? $"line {index + 1}, column {Encoding.UTF8.GetCharCount(line, 0, bytesBefore) + 1}: {message}"
            : $"line {index + 1}: {message}";
    }

    private static int Number(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"jq: error: (?<message>.*?) at <top-level>, line (?<line>[0-9]{1,9})(, column (?<column>[0-9]{1,9}))?:\n(?<quoted>[^\n]*)", RegexOptions.Singleline)]
    private static partial Regex Complaint();
}
