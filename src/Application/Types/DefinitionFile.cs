using System.Text.Json;
using System.Text.Json.Serialization;
using Issuant.Application.Commands;
using Issuant.Domain;

namespace Issuant.Application.Types;

/// <summary>Reads a type's or a model's JSON file.</summary>
internal static class DefinitionFile
{
    public const int MaxLength = 256 * 1024;

    private static readonly JsonSerializerOptions Options = new(StoredJson.Options)
    {
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
        RespectNullableAnnotations = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters = { new TextOrLines() },
    };

    public static Outcome<T> Read<T>(string source)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(source, Options) is { } read ? read : Refusal.Invalid("source", "Must be a JSON object.");
        }
        catch (JsonException problem)
        {
            return Refusal.Invalid("source", $"Line {problem.LineNumber + 1}, at {problem.Path}: {problem.Message}");
        }
    }

    public static bool Same<T>(T a, T b) =>
        JsonElement.DeepEquals(JsonSerializer.SerializeToElement(a, StoredJson.Options), JsonSerializer.SerializeToElement(b, StoredJson.Options));

    /// <summary>JSON has no multi-line text, so a long jq expression may be a list of lines.</summary>
    private sealed class TextOrLines : JsonConverter<string>
    {
        public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType is JsonTokenType.StartArray ? string.Join('\n', JsonSerializer.Deserialize<string[]>(ref reader)!) : reader.GetString();

        public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) => writer.WriteStringValue(value);
    }
}
