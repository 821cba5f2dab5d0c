using System.Text.Json.Nodes;
using Issuant.Application.Records;

namespace Issuant.Api.Import;

/// <summary>One record of a file, as JSON, unless there are <paramref name="Errors"/>.</summary>
/// <param name="Save">Writes it to a file of refused rows, with the reason.</param>
internal sealed record SourceRow(int Line, JsonObject Body, IReadOnlyList<FieldError> Errors, Action<TextWriter, string> Save);

/// <summary>A file's records. They are streamed, as often as needed, and no copy of them is made.</summary>
internal abstract class RecordSource
{
    /// <summary>Far above a record's own limit, because a file cannot be read on past a row whose end is not found.</summary>
    public const int MaxRowLength = 1024 * 1024;

    public abstract IEnumerable<SourceRow> Rows();

    /// <summary>What the file calls a field.</summary>
    public abstract string Place(string path);

    public abstract TextWriter CreateRefusedFile(string path);

    public static RecordSource Open(ImportSettings settings, ModelShape shape, Report report)
    {
        if (!File.Exists(settings.File))
            throw new StartupException($"There is no file {settings.File}.");

        var start = new byte[4];
        using (var file = File.OpenRead(settings.File))
        {
            if (!file.CanSeek)
                throw new StartupException("The input is read more than once, so it must be a file and not a pipe.");
            if (file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == 0)
                throw new StartupException("The file is empty.");
        }

        if (start is [0xD0, 0xCF, 0x11, 0xE0])
            throw new StartupException("This is an XLS workbook, or one with a password. Save it as XLSX with no password.");
        if (start is [(byte)'P', (byte)'K', 3, 4])
            return TableSource.Open(Workbook.Sheets(settings), settings, shape, report);

        var text = TextFile.Open(settings.File, settings.Encoding);
        var isJson = Path.GetExtension(settings.File).ToUpperInvariant() switch
        {
            ".JSON" or ".JSONL" or ".NDJSON" => true,
            _ => text.Start().TrimStart() is ['{', ..] or ['[', '{' or ']' or '\r' or '\n' or ' ', ..],
        };
        return isJson ? new JsonSource(text) : TableSource.Open(CsvFile.Readings(text), settings, shape, report);
    }

    /// <summary>It holds personal data, so only its owner may read it.</summary>
    protected static StreamWriter CreatePrivate(string path) =>
        new(path, new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write, UnixCreateMode = Database.DataFolder.PrivateFile });
}
