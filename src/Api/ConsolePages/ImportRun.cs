using System.Text;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Issuant.Api.Import;
using Issuant.Api.Records;

namespace Issuant.Api.ConsolePages;

/// <summary>Runs the importer on an upload, and tells what happens as lines for the page's script.</summary>
internal sealed class ImportRun
{
    public const int MaxRecordsShown = 20;
    public const int MaxNotesShown = 200;

    private readonly Channel<object> _lines = Channel.CreateUnbounded<object>();
    private int _records, _notes;

    public IAsyncEnumerable<object> Lines => _lines.Reader.ReadAllAsync();

    public async Task RunAsync(IFormFile upload, Func<string, ImportSettings> settingsFor, ModelDescription model, Import.Batches batches, CancellationToken cancellation)
    {
        DirectoryInfo? folder = null;
        try
        {
            // The importer reads a file several times. Only this account can enter the folder.
            folder = Directory.CreateTempSubdirectory("issuant-import-");
            var extension = Path.GetExtension(upload.FileName);
            var settings = settingsFor(Path.Combine(folder.FullName, extension.Length <= 8 && extension.Skip(1).All(char.IsAsciiLetter) ? $"upload{extension}" : "upload"));
            await using (var copy = File.Create(settings.File))
                await upload.CopyToAsync(copy, cancellation);

            string? lastNote = null, counts = null;
            await using var notes = new LineWriter(note =>
            {
                if (lastNote is not null)
                    Note(lastNote);
                lastNote = note;
            });
            await using var output = new LineWriter(settings.DryRun ? Record : line => counts = line);
            using var report = new Report(notes, onTerminal: false) { OnProgress = (step, done, total) => Tell(new { step, done, total }) };
            try
            {
                var exit = await Importer.RunAsync(settings, model, batches, output, report, cancellation);
                // A dry run gives its counts as its last note.
                if (settings.DryRun)
                    (counts, lastNote) = (lastNote, null);
                Tell(new { counts, clean = exit == 0 });
            }
            finally
            {
                if (lastNote is not null)
                    Note(lastNote);
            }
        }
        catch (StartupException problem)
        {
            Tell(new { error = problem.Message });
        }
        finally
        {
            _lines.Writer.Complete();
            folder?.Delete(recursive: true);
        }
    }

    private void Record(string json)
    {
        if (++_records <= MaxRecordsShown)
            Tell(new { record = new JsonObject(Node.Parse(json).Leaves().DistinctBy(leaf => leaf.Path).Select(leaf => KeyValuePair.Create(leaf.Path, (JsonNode?)leaf.Text))) });
    }

    private void Note(string note)
    {
        if (++_notes <= MaxNotesShown + 1)
            Tell(new { note = _notes > MaxNotesShown ? "There are more. \"issuant import\" lists them all." : note });
    }

    private void Tell(object line) => _lines.Writer.TryWrite(line);

    private sealed class LineWriter(Action<string> onLine) : TextWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void WriteLine(string? value) => onLine(value ?? "");
    }
}
