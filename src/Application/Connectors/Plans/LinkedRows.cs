using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Connectors.Odoo;

namespace Issuant.Application.Connectors.Plans;

/// <summary>Rows as Odoo gave them, with the rows of each of their links. It puts these inside those.</summary>
internal sealed class LinkedRows(Source source, IEnumerable<JsonElement> rows, Dictionary<string, LinkedRows> linked)
{
    private readonly Dictionary<long, JsonElement> _byId =
        rows.DistinctBy(OdooClient.IdOf).ToDictionary(OdooClient.IdOf);

    /// <summary>A link is <c>[id, name]</c>, a list is ids, and either is false when empty.</summary>
    public static IEnumerable<long> IdsIn(JsonElement value, OdooField field)
    {
        if (value.ValueKind is not JsonValueKind.Array)
            return [];

        var items = field.IsLink ? value.EnumerateArray().Take(1) : value.EnumerateArray();
        return items.Where(item => item.ValueKind is JsonValueKind.Number).Select(item => item.GetInt64());
    }

    public JsonObject Nest(JsonElement row)
    {
        var record = new JsonObject { ["id"] = OdooClient.IdOf(row) };
        foreach (var (name, field) in source.Fields)
        {
            if (row.TryGetProperty(name, out var value))
                record[name] = Value(name, field, value);
        }

        return record;
    }

    private JsonNode? Value(string name, OdooField field, JsonElement value)
    {
        if (value.ValueKind is JsonValueKind.False && !field.IsBoolean)
            return null;

        if (linked.TryGetValue(name, out var target))
        {
            JsonNode[] inner = [.. IdsIn(value, field).Select(target.Row)];
            return field.IsList ? new JsonArray(inner) : inner.FirstOrDefault();
        }

        if (field.IsLink && value.ValueKind is JsonValueKind.Array && value.GetArrayLength() == 2)
            return new JsonObject { ["id"] = Plain(value[0]), ["name"] = Plain(value[1]) };

        return Plain(value);
    }

    // A link to a hidden row says only which it is, so that what is stored of that row stays.
    private JsonObject Row(long id) => _byId.TryGetValue(id, out var row) ? Nest(row) : new() { ["id"] = id };

    private static JsonNode? Plain(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => JsonObject.Create(value),
        JsonValueKind.Array => JsonArray.Create(value),
        _ => JsonValue.Create(value),
    };
}
