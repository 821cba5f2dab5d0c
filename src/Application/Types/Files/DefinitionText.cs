using System.Text;
using System.Text.RegularExpressions;

namespace Issuant.Application.Types.Files;

/// <summary>A fault that stops a file from being read any further.</summary>
internal sealed class UnreadableFileException(int line, string problem) : FormatException($"Line {line}: {problem}");

/// <summary>Gives a definition file's text one spelling, however an editor saved it.</summary>
internal static partial class DefinitionText
{
    public const int MaxLength = 256 * 1024;

    /// <summary>What the longest text takes in UTF-32.</summary>
    public const int MaxBytes = 4 * (MaxLength + 1);

    /// <summary>By its byte-order mark or its XML declaration, else as UTF-8. <see cref="Clean"/> finds what did not decode.</summary>
    public static string Decode(byte[] bytes) => (bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Declared(bytes) ?? Encoding.UTF8,
    }).GetString(bytes);

    public static string Clean(string source)
    {
        if (source.Length > MaxLength)
            throw new FormatException($"Must be at most {MaxLength} characters.");

        var text = source.TrimStart('\uFEFF').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        if (string.IsNullOrWhiteSpace(text))
            throw new FormatException("Is empty.");
        if (text.IndexOf('\0') is >= 0 and var nul)
            throw new UnreadableFileException(LineAt(text, nul), "There is a NUL character. Send the file's text as UTF-8.");
        if (text.IndexOf('\uFFFD') is >= 0 and var lost)
            throw new UnreadableFileException(LineAt(text, lost), "A character is not in the file's encoding. Save the file as UTF-8.");
        return text;
    }

    public static int LineAt(string text, int position) => text.AsSpan(..position).Count('\n') + 1;

    private static Encoding? Declared(byte[] bytes)
    {
        var name = Declaration().Match(Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, 256))).Groups[1].Value;

        // The declaration was just read a byte at a time, so the file is not UTF-16, whatever it says.
        if (name is "" || name.StartsWith("utf", StringComparison.OrdinalIgnoreCase))
            return null;

        var marked = new DecoderReplacementFallback("\uFFFD");
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name, EncoderFallback.ExceptionFallback, marked)
                ?? Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, marked);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            throw new UnreadableFileException(1, $"The encoding {name} is not known. Save the file as UTF-8.");
        }
    }

    [GeneratedRegex("""\A\s*<\?xml[^>]*\sencoding\s*=\s*["']([A-Za-z0-9._-]+)["']""")]
    private static partial Regex Declaration();
}
