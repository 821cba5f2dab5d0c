using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;

namespace Issuant.Formats;

/// <summary>Strict JSON. Every fault is found while parsing, so reading the result never throws.</summary>
internal static class JsonText
{
    public const int MaxDepth = 32;
    public const int MaxBytes = 8 << 20;

    private static readonly long LastSecond = DateTimeOffset.MaxValue.ToUnixTimeSeconds();
    private static readonly JsonDocumentOptions NoDuplicates = new() { AllowDuplicateProperties = false };
    private static readonly JsonSerializerOptions Compact = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, MaxDepth = 1000 };

    public static JsonObject ParseObject(ReadOnlySpan<byte> utf8) =>
        Parse(utf8) as JsonObject ?? throw new FormatException("The JSON is not an object.");

    public static JsonNode? Parse(ReadOnlySpan<byte> utf8)
    {
        if (utf8.Length > MaxBytes)
            throw new FormatException($"The JSON is larger than {MaxBytes} bytes.");
        if (!Utf8.IsValid(utf8))
            throw new FormatException("The JSON is not valid UTF-8.");
        CheckTokens(utf8);

        try
        {
            return JsonNode.Parse(utf8, documentOptions: NoDuplicates);
        }
        catch (JsonException)
        {
            throw new FormatException("The JSON names a member twice.");
        }
    }

    public static byte[] ToUtf8(JsonNode node) => JsonSerializer.SerializeToUtf8Bytes(node, Compact);

    /// <summary>The member's value, or null unless it is a string.</summary>
    public static string? Text(this JsonObject o, string name) => o[name].AsText();

    public static string? AsText(this JsonNode? node) =>
        node is JsonValue value && value.TryGetValue(out string? text) ? text : null;

    /// <summary>A NumericDate (RFC 7519 §2) rounded down, or null unless it is a number in the years 1970 to 9999.</summary>
    public static long? Seconds(this JsonObject o, string name)
    {
        if (o[name] is not JsonValue value || value.GetValueKind() != JsonValueKind.Number)
            return null;

        // A value built in code converts only to the type that it was built from.
        if (!value.TryGetValue(out double seconds))
            seconds = double.Parse(value.ToJsonString(), CultureInfo.InvariantCulture);
        return seconds >= 0 && seconds <= LastSecond ? (long)seconds : null;
    }

    // The reader's exceptions quote the input, so they are replaced and not wrapped.
    private static void CheckTokens(ReadOnlySpan<byte> utf8)
    {
        var reader = new Utf8JsonReader(utf8);
        try
        {
            while (reader.Read())
            {
                if (reader is { TokenType: JsonTokenType.StartObject or JsonTokenType.StartArray, CurrentDepth: >= MaxDepth })
                    throw new FormatException($"The JSON is nested more than {MaxDepth} levels deep.");
                if (reader.ValueIsEscaped)
                    _ = reader.GetString();
            }
        }
        catch (JsonException fault)
        {
            throw new FormatException($"The JSON is malformed at line {fault.LineNumber + 1}, byte {fault.BytePositionInLine + 1}.");
        }
        catch (InvalidOperationException)
        {
            throw new FormatException("The JSON holds a lone surrogate.");
        }
    }
}
