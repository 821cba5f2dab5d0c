using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Issuant.Api.Client;
using Issuant.Application.Audit.Verification;
using Issuant.Formats.Merkle;

namespace Issuant.Api.Audit.Commands;

/// <summary>Reads what an auditor names on the command line. Every failure is a <see cref="StartupException"/>.</summary>
internal static class Inputs
{
    private const int MaxBytes = 8 << 20;
    private static readonly string[] Moments = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzzz", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", "yyyy-MM-dd'T'HH:mmzzz", "yyyy-MM-dd'T'HH:mm'Z'"];

    public static Option<string> LogKeyOption() => new("--log-key") { Description = "The log's public key, as /audit/key gives it, or a file that holds it.", Required = true };

    public static VerifierKey LogKey(string textOrPath) => Reading("--log-key", () => textOrPath.Contains('+', StringComparison.Ordinal) || Path.Exists(textOrPath)
        ? VerifierKey.Parse(TextOrFile(textOrPath))
        : throw new FormatException("It is neither a key of the form name+id+key nor a file."));

    /// <summary>The checkpoint in a file of its own, or at the top of an earlier export.</summary>
    public static Checkpoint Checkpoint(string path, VerifierKey key) => Reading("--since", () =>
    {
        using var file = Open(path);
        var start = Start(file);
        var note = start is [(byte)'{', ..] ? ExportHeader.Note(new ExportReader(new MemoryStream(start)).FirstLine()) : Exact(start, "checkpoint");
        return Formats.Merkle.Checkpoint.Open(note, key);
    });

    /// <summary>A signed file's text, byte for byte.</summary>
    public static string Signed(string path, string what)
    {
        using var file = Open(path);
        return Exact(Start(file), what);
    }

    /// <summary>A value of one line, which means the same however an editor has saved it.</summary>
    public static string TextOrFile(string textOrPath)
    {
        if (!Path.Exists(textOrPath))
            return textOrPath.Trim();

        using var file = Open(textOrPath);
        using var text = new StreamReader(new MemoryStream(Whole(Start(file))));
        return text.ReadToEnd().Trim();
    }

    public static DateTimeOffset AsOf(string text) =>
        DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var day) ? new(day, TimeOnly.MaxValue, TimeSpan.Zero)
        : DateTimeOffset.TryParseExact(text, Moments, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var moment) ? moment
        : throw new StartupException("--as-of takes a day, as in 2027-03-31, or a time with its zone, as in 2027-03-31T17:00:00+08:00.");

    public static FileStream Open(string path) => Directory.Exists(path) ? throw new IOException("It is a folder, not a file.")
        : Path.Exists(path) ? new(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0, FileOptions.SequentialScan)
        : throw new IOException("There is no such file.");

    public static T Reading<T>(string what, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is FormatException or IOException or UnauthorizedAccessException)
        {
            throw new StartupException(Terminal.Safe($"{what}: {fault.Message}"));
        }
    }

    private static byte[] Start(Stream file)
    {
        var bytes = new byte[MaxBytes + 1];
        return bytes[..file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)];
    }

    private static byte[] Whole(byte[] start) => start.Length <= MaxBytes ? start : throw new FormatException($"The file is larger than {MaxBytes >> 20} MiB.");

    private static string Exact(byte[] start, string what)
    {
        ExportHeader.RefuseMarked(start, what);
        return Utf8.IsValid(Whole(start))
            ? Encoding.UTF8.GetString(start)
            : throw new FormatException($"The {what} is not UTF-8. If some tool has saved it again, use the original file.");
    }
}
