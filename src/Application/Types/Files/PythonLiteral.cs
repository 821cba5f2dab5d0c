using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Issuant.Application.Types.Files;

/// <summary>Reads an Odoo <c>eval</c> attribute that is a plain literal, by spelling it as JSON. Nothing is evaluated.</summary>
internal static partial class PythonLiteral
{
    public static Entry Read(string literal, string name, int line)
    {
        var (json, read) = (new StringBuilder(), 0);
        foreach (Match token in Token().Matches(literal))
        {
            read += token.Length;
            json.Append(' ').Append(token.Value.Trim() switch
            {
                "True" => "true",
                // Odoo writes False for "empty", whatever the field's kind.
                "False" or "None" => "null",
                ['\'' or '"', .. var inner, _] => JsonSerializer.Serialize(Escape().Replace(inner, Unescape)),
                var other => other,
            });
        }

        try
        {
            return literal.AsSpan(read).IsWhiteSpace() ? JsonEntries.Read(json.ToString(), name, line) : throw new FormatException();
        }
        catch (FormatException)
        {
            throw new UnreadableFileException(line, $"The eval of {name} is not a plain literal, as in 180, True or ['a', 'b']. No Python is run here.");
        }
    }

    private static string Unescape(Match escape) => escape.Value[1] switch
    {
        '\\' or '\'' or '"' => escape.Value[1..],
        'n' or 't' or 'u' or 'x' => Regex.Unescape(escape.Value),
        _ => escape.Value,
    };

    [GeneratedRegex("""\G\s*(True|False|None|-?[0-9]+(\.[0-9]+)?|[][{}:,]|'([^'\\]|\\.)*'|"([^"\\]|\\.)*")""")]
    private static partial Regex Token();

    [GeneratedRegex(@"\\(u[0-9A-Fa-f]{4}|x[0-9A-Fa-f]{2}|[^ux])")]
    private static partial Regex Escape();
}
