using System.Text.Json;
using System.Text.Json.Serialization;

namespace Issuant.Domain;

/// <summary>Ciphertext. The domain carries it and never opens it.</summary>
[JsonConverter(typeof(AsText))]
internal sealed record Sealed(string Base64)
{
    /// <summary>Marks it in stored JSON, so that the audit log can tell it without knowing the event.</summary>
    public const string Prefix = "sealed:";

    private sealed class AsText : JsonConverter<Sealed>
    {
        public override Sealed Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetString() is { } text && text.StartsWith(Prefix, StringComparison.Ordinal) ? new(text[Prefix.Length..]) : throw new JsonException("Expected a sealed value.");

        public override void Write(Utf8JsonWriter writer, Sealed value, JsonSerializerOptions options) => writer.WriteStringValue(Prefix + value.Base64);
    }
}
