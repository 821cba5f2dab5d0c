using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Records;
using Issuant.Formats;

namespace Issuant.Api.Import;

/// <summary>An array of records, one record, or JSON Lines, where a broken line stops no other.</summary>
internal sealed class JsonSource(TextFile file) : RecordSource
{
    /// <summary>A batch wraps each record in two more levels.</summary>
    private const int MaxDepth = JsonText.MaxDepth - 2;

    public override IEnumerable<SourceRow> Rows() => (IsLines() ? Lines() : Values()).Select(value => Row(value.Line, value.Json));

    public override string Place(string path) => $"field {path}";

    public override TextWriter CreateRefusedFile(string path) => Path.GetExtension(path).ToUpperInvariant() is ".JSONL" or ".NDJSON" or ".JSON"
        ? CreatePrivate(path)
        : throw new StartupException("Refused JSON records are saved as JSON Lines, so --refused must end in .jsonl.");

    private static SourceRow Row(int line, byte[] json)
    {
        // JSON holds no raw line break inside a text, so this changes no value.
        void Save(TextWriter saved, string reason) => saved.WriteLine(Encoding.UTF8.GetString(json).Replace('\r', ' ').Replace('\n', ' ').Trim() switch
        {
            ['{', ..] record => record,
            var other => $"{{\"unreadable\": {JsonSerializer.Serialize(other)}}}",
        });

        try
        {
            var body = json.Length <= RecordReader.MaxBytes ? JsonText.ParseObject(json) : throw new FormatException($"The record is over {RecordReader.MaxBytes} bytes.");
            return Depth(body) <= MaxDepth ? new(line, body, [], Save) : throw new FormatException($"The record is nested more than {MaxDepth} levels deep.");
        }
        catch (FormatException problem)
        {
            return new(line, [], [new("", problem.Message.Replace("line 1, ", "", StringComparison.Ordinal))], Save);
        }
    }

    private static int Depth(JsonNode? node) => node switch
    {
        JsonObject members => 1 + members.Select(member => Depth(member.Value)).DefaultIfEmpty().Max(),
        JsonArray items => 1 + items.Select(Depth).DefaultIfEmpty().Max(),
        _ => 0,
    };

    private bool IsLines() => file.Start().Split(['\r', '\n'], 3, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) is [['{', _, ..], ['{', ..], ..];

    private IEnumerable<(int Line, byte[] Json)> Lines()
    {
        using var reader = new RowLimit(file.Read());
        for (var line = 1; reader.StartRow(line).ReadLine() is { } text; line++)
        {
            if (!string.IsNullOrWhiteSpace(text))
                yield return (line, Encoding.UTF8.GetBytes(text));
        }
    }

    private IEnumerable<(int Line, byte[] Json)> Values()
    {
        using var text = file.Read();
        var (letters, encoder) = (new char[16 * 1024], Encoding.UTF8.GetEncoder());
        var (buffer, held, line, ended) = (new byte[MaxRowLength + Encoding.UTF8.GetMaxByteCount(letters.Length)], 0, 1, false);
        var state = new JsonReaderState(new() { AllowMultipleValues = true });
        while (!ended)
        {
            if (held > MaxRowLength)
                throw RowLimit.TooLong(line);

            var read = text.ReadBlock(letters);
            ended = read == 0;
            held += encoder.GetBytes(letters.AsSpan(0, read), buffer.AsSpan(held), ended);
            foreach (var value in TakeWhole(buffer, ref held, ended, ref state, ref line))
                yield return value;
        }
    }

    /// <summary>Takes the whole records out of the buffer, and leaves the start of the next.</summary>
    private static List<(int, byte[])> TakeWhole(byte[] buffer, ref int held, bool ended, ref JsonReaderState state, ref int line)
    {
        var (values, counted, taken) = (new List<(int, byte[])>(), 0, 0);
        var reader = new Utf8JsonReader(buffer.AsSpan(0, held), ended, state);
        try
        {
            while (reader.Read())
            {
                var start = (int)reader.TokenStartIndex;
                if (reader is not { CurrentDepth: 0, TokenType: JsonTokenType.StartArray or JsonTokenType.EndArray })
                {
                    if (!reader.TrySkip())
                        break;
                    (line, counted) = (line + buffer.AsSpan(counted..start).Count((byte)'\n'), start);
                    values.Add((line, buffer[start..(int)reader.BytesConsumed]));
                }

                (state, taken) = (reader.CurrentState, (int)reader.BytesConsumed);
            }
        }
        catch (JsonException fault)
        {
            throw new StartupException($"The file is not valid JSON at line {fault.LineNumber + 1}, column {fault.BytePositionInLine + 1}. JSON has no comments, no NaN, and no comma after the last item.");
        }

        line += buffer.AsSpan(counted..taken).Count((byte)'\n');
        buffer.AsSpan(taken..held).CopyTo(buffer);
        held -= taken;
        return values;
    }
}
