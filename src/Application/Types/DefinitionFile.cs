using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Issuant.Domain;

namespace Issuant.Application.Types;

/// <summary>A type or a model as JSON.</summary>
internal static class DefinitionFile
{
    private static readonly JsonSerializerOptions Readable = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    /// <summary>A file that defines the same again.</summary>
    public static string Write<T>(T definition)
    {
        var file = JsonSerializer.SerializeToNode(definition, Readable)!;
        if (file["mapping"]?.ToString().Split('\n') is [_, _, ..] lines)
            file["mapping"] = JsonSerializer.SerializeToNode(lines);
        return file.ToJsonString(Readable);
    }

    public static bool Same<T>(T a, T b) =>
        JsonElement.DeepEquals(JsonSerializer.SerializeToElement(a, StoredJson.Options), JsonSerializer.SerializeToElement(b, StoredJson.Options));
}
