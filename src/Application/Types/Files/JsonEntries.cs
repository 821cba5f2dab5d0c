using System.Text;
using System.Text.Json;

namespace Issuant.Application.Types.Files;

/// <summary>Reads JSON, with comments and closing commas, and keeps each value's line.</summary>
internal sealed class JsonEntries
{
    private const int MaxDepth = 8;

    private readonly byte[] _utf8;
    private int _line;
    private int _counted;

    private JsonEntries(string text, int firstLine) => (_utf8, _line) = (Encoding.UTF8.GetBytes(text), firstLine);

    public static Entry Read(string text, string name = "", int firstLine = 1)
    {
        var entries = new JsonEntries(text, firstLine);
        var reader = new Utf8JsonReader(entries._utf8, new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
        try
        {
            reader.Read();
            var root = entries.Value(ref reader, name);
            // Throws if anything follows.
            reader.Read();
            return root;
        }
        catch (JsonException fault)
        {
            throw new UnreadableFileException(
                firstLine + (int)fault.LineNumber.GetValueOrDefault(),
                $"The JSON is malformed at byte {fault.BytePositionInLine + 1} of the line. Look for a missing comma, bracket or straight quote, or a stray character.");
        }
        catch (InvalidOperationException)
        {
            throw new UnreadableFileException(entries._line, "A \\u escape is half of a character.");
        }
    }

    private Entry Value(ref Utf8JsonReader reader, string name)
    {
        var entry = new Entry(LineOf(ref reader), name);
        if (reader.CurrentDepth > MaxDepth)
            throw new UnreadableFileException(entry.Line, $"The JSON is nested more than {MaxDepth} levels deep.");

        return reader.TokenType switch
        {
            JsonTokenType.StartObject => entry with { Members = Members(ref reader, name) },
            JsonTokenType.StartArray => entry with { Items = Items(ref reader, name) },
            JsonTokenType.String or JsonTokenType.Null => entry with { Text = reader.GetString() },
            _ => entry with { Text = Encoding.UTF8.GetString(reader.ValueSpan) },
        };
    }

    private Dictionary<string, Entry> Members(ref Utf8JsonReader reader, string parent)
    {
        Dictionary<string, Entry> members = [];
        while (reader.Read() && reader.TokenType is JsonTokenType.PropertyName)
        {
            var (line, name) = (LineOf(ref reader), reader.GetString()!.Trim());
            reader.Read();
            if (!members.TryAdd(name, Value(ref reader, parent is "" ? name : $"{parent}.{name}")))
                throw new UnreadableFileException(line, $"{name} is given twice.");
        }

        return members;
    }

    private List<Entry> Items(ref Utf8JsonReader reader, string parent)
    {
        List<Entry> items = [];
        while (reader.Read() && reader.TokenType is not JsonTokenType.EndArray)
            items.Add(Value(ref reader, $"{parent}[{items.Count}]"));
        return items;
    }

    private int LineOf(ref Utf8JsonReader reader)
    {
        var start = (int)reader.TokenStartIndex;
        (_line, _counted) = (_line + _utf8.AsSpan(_counted..start).Count((byte)'\n'), start);
        return _line;
    }
}
