using System.Text;
using System.Text.RegularExpressions;

namespace Issuant.Application.Jq;

/// <summary>Reads just enough of an expression (strings, comments, brackets) to keep it inside a pair of brackets.</summary>
internal static partial class JqSource
{
    public const int MaxBytes = 16 * 1024;

    /// <summary>
    /// The expression with its comments blanked, because versions of jq disagree on where a comment ends.
    /// Lines and columns stay as they were.
    /// </summary>
    /// <exception cref="FormatException">The expression could reach outside its brackets.</exception>
    public static string Confine(string expression)
    {
        if (Encoding.UTF8.GetByteCount(expression) > MaxBytes)
            throw new FormatException($"the expression is longer than {MaxBytes / 1024} KB");
        if (expression.IndexOf('\0') is >= 0 and var nul)
            throw Refuse(expression, nul, "a NUL character is not allowed");

        var code = Scan(expression);
        if (string.IsNullOrWhiteSpace(code))
            throw new FormatException("the expression is empty");

        // Inside brackets jq refuses these itself, but as a bare syntax error.
        if (Directive().Match(code) is { Success: true } directive)
            throw Refuse(expression, directive.Groups[1].Index, "import, include and module are not available");
        return code;
    }

    /// <summary>The message, after the line and column of a position in the expression.</summary>
    public static string Locate(string expression, int position, string message)
    {
        var before = expression.AsSpan(..position);
        return $"line {before.Count('\n') + 1}, column {position - before.LastIndexOf('\n')}: {message}";
    }

    private static string Scan(string expression)
    {
        var code = expression.ToCharArray();
        var open = new Stack<int>();
        for (var at = 0; at < code.Length; at++)
        {
            var innermost = open.TryPeek(out var start) ? code[start] : default;
            switch (innermost, code[at])
            {
                case ('"', '\\'):
                    if (++at < code.Length && code[at] == '(')
                        open.Push(at);
                    break;
                case ('"', '"') or ('(', ')') or ('[', ']') or ('{', '}'):
                    open.Pop();
                    break;
                case ('"', _):
                    break;
                case (_, '"' or '(' or '[' or '{'):
                    open.Push(at);
                    break;
                case (_, ')' or ']' or '}'):
                    throw Refuse(expression, at, $"this {code[at]} has no opening bracket");
                case (_, '#'):
                    var end = expression.IndexOf('\n', at);
                    if (end < 0)
                        throw Refuse(expression, at, "a comment must end with a line break");
                    code.AsSpan(at..end).Fill(' ');
                    break;
                case (_, '\r'):
                    code[at] = ' '; // jq 1.6 refuses Windows line endings.
                    break;
            }
        }
        return open.TryPeek(out var unclosed) ? throw Refuse(expression, unclosed, $"this {code[unclosed]} is never closed") : new(code);
    }

    private static FormatException Refuse(string expression, int position, string message) => new(Locate(expression, position, message));

    [GeneratedRegex(@"\A\s*(import|include|module)\b")]
    private static partial Regex Directive();
}
