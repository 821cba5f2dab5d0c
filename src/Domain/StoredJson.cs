using System.Text.Json;
using System.Text.Json.Serialization;

namespace Issuant.Domain;

/// <summary>How events and views are spelled in storage.</summary>
internal static class StoredJson
{
    public static readonly JsonSerializerOptions Options = NewOptions();

    public static JsonSerializerOptions NewOptions() => new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter() },
    };
}
