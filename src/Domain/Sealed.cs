using System.Text.Json;
using System.Text.Json.Serialization;

namespace Issuant.Domain;

/// <summary>Ciphertext. The domain carries it and never opens it.</summary>
[JsonConverter(typeof(AsText))]
internal sealed record Sealed(string Base64)
{
    private sealed class AsText : JsonConverter<Sealed>
    {
        public override Sealed Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            new(reader.GetString() ?? "");

        public override void Write(Utf8JsonWriter writer, Sealed value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.Base64);
    }
}
