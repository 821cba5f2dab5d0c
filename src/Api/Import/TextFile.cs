using System.Text;

namespace Issuant.Api.Import;

/// <summary>A text file whose encoding is known. A code page is never guessed: most bytes are valid in all of them.</summary>
internal sealed class TextFile(string path, Encoding encoding)
{
    private const char Undecodable = '\uFFFF';

    public static TextFile Open(string path, Encoding? named)
    {
        var start = new byte[4];
        using (var file = File.OpenRead(path))
            file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);

        var encoding = start switch
        {
            [0xEF, 0xBB, 0xBF, _] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
            [0xFF, 0xFE, _, _] or [not 0, 0, not 0, 0] => Encoding.Unicode,
            [0xFE, 0xFF, _, _] or [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
            _ => named ?? Encoding.UTF8,
        };
        var text = new TextFile(path, Encoding.GetEncoding(encoding.CodePage, EncoderFallback.ExceptionFallback, new DecoderReplacementFallback($"{Undecodable}")));
        return text.FirstUndecodableLine() is not { } line ? text : throw new StartupException(
            $"Line {line} is not valid {encoding.WebName.ToUpperInvariant()}. Name the file's encoding with --encoding, as in --encoding windows-1252, or save it as UTF-8.");
    }

    public StreamReader Read() => new(path, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 64 * 1024);

    public string Start()
    {
        using var reader = Read();
        var start = new char[RecordSource.MaxRowLength / 4];
        return new(start, 0, reader.ReadBlock(start));
    }

    private int? FirstUndecodableLine()
    {
        using var reader = Read();
        var (line, previous) = (1, 0);
        for (int letter; (letter = reader.Read()) >= 0; previous = letter)
        {
            if (letter is Undecodable)
                return line;
            if (letter is '\r' || (letter is '\n' && previous is not '\r'))
                line++;
        }

        return null;
    }
}
