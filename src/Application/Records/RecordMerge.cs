using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Domain.Records;

namespace Issuant.Application.Records;

/// <summary>
/// A posted record replaces the stored one. But what it leaves out of a person, or of a link to the same thing, is
/// kept, and so is a field marked <c>keep</c>. An explicit empty clears.
/// </summary>
internal sealed class RecordMerge(ModelShape shape)
{
    public static JsonObject Over(IncomingRecord incoming, JsonObject? stored)
    {
        var isPerson = incoming.Shape.Model.Person is SourceModel.Itself;
        var merged = new RecordMerge(incoming.Shape).Members(incoming.Fields, stored, "", keepLeftOut: isPerson);

        // Without it, a later post could not be told from a stale one.
        if (merged[ModelShape.WriteDate] is null && stored?[ModelShape.WriteDate] is { } lastKnown)
            merged[ModelShape.WriteDate] = lastKnown.DeepClone();
        return merged;
    }

    /// <summary>A paid entitlement stays paid when it passes to someone else. Nothing of its last person is kept.</summary>
    public static JsonObject OverAnotherPersons(IncomingRecord incoming, JsonObject stored)
    {
        var person = incoming.Shape.Model.Person;
        if (person is SourceModel.Itself)
            return Over(incoming, null);

        var impersonal = stored.DeepClone().AsObject();
        impersonal.Remove(person.Split('.')[0]);
        return Over(incoming, impersonal);
    }

    /// <summary>Odoo's RPC gives a list as the ids of its rows, which say nothing of what is in them.</summary>
    public static bool IsBareIds(JsonNode? value) =>
        value is JsonArray { Count: > 0 } items && items.All(item => item?.GetValueKind() is JsonValueKind.Number);

    private JsonObject Members(JsonObject incoming, JsonObject? stored, string prefix, bool keepLeftOut)
    {
        var merged = new JsonObject();
        foreach (var (name, value) in stored ?? [])
        {
            var isLeftOut = !incoming.ContainsKey(name);
            if (isLeftOut && (keepLeftOut || MustOutlive(prefix + name, value)))
                merged[name] = value?.DeepClone();
        }

        foreach (var (name, value) in incoming)
        {
            if (Value(value, stored?[name], prefix + name) is { } kept)
                merged[name] = kept;
        }

        return merged;
    }

    private bool MustOutlive(string path, JsonNode? stored)
    {
        if (shape.Field(path)?.Keep is true)
            return true;

        return stored is JsonObject link
            && shape.KeepsInside(path)
            && link.Any(member => MustOutlive($"{path}.{member.Key}", member.Value));
    }

    private JsonNode? Value(JsonNode? incoming, JsonNode? stored, string path) => incoming switch
    {
        null => Empty(stored, path),
        JsonObject link => Link(link, stored as JsonObject, path),
        JsonArray items => List(items, stored as JsonArray, path),
        _ when IsNoisy(stored, incoming) => stored.DeepClone(),
        _ => incoming.DeepClone(),
    };

    private JsonNode? Empty(JsonNode? stored, string path)
    {
        // An empty cell in an export cannot be told from a column that says nothing.
        if (MustOutlive(path, stored))
            return stored?.DeepClone();

        return IsOdoosFalse(stored, path) ? false : null;
    }

    // It was stored as it came while the model did not describe the field. It is the same empty.
    private bool IsOdoosFalse(JsonNode? stored, string path) =>
        stored?.GetValueKind() is JsonValueKind.False && shape.Field(path) is { Kind: not FieldKind.Boolean };

    private JsonNode? AsReadToday(JsonNode? stored, string path) => stored switch
    {
        JsonArray items => new JsonArray([.. items.Select(item => AsReadToday(item, $"{path}[]"))]),
        JsonObject members => new JsonObject(members
            .Where(member => !IsOdoosFalse(member.Value, $"{path}.{member.Key}"))
            .Select(member => KeyValuePair.Create(member.Key, AsReadToday(member.Value, $"{path}.{member.Key}")))),
        _ => FieldValues.WithoutNoise(stored),
    };

    private JsonObject? Link(JsonObject incoming, JsonObject? stored, string path)
    {
        var id = incoming["id"];
        var storedId = stored?["id"];
        var hasBothIds = id is not null && storedId is not null;
        var name = incoming["name"];
        var isSame = hasBothIds
            ? JsonNode.DeepEquals(id, storedId)
            : name is not null && storedId is not null && JsonNode.DeepEquals(name, stored?["name"]);

        // A link with a new name and no id may be the same thing renamed, so it still has its kept fields.
        var isAnother = hasBothIds && !isSame;
        var merged = Members(incoming, isAnother ? null : stored, $"{path}.", keepLeftOut: isSame);
        return merged.Count > 0 ? merged : null;
    }

    private JsonArray List(JsonArray incoming, JsonArray? stored, string path)
    {
        var rows = stored?.OfType<JsonObject>().ToArray() ?? [];
        if (rows.Length > 0 && IsBareIds(incoming) && shape.HasFieldsInside(path))
        {
            bool IsStillListed(JsonObject row) =>
                row["id"] is not { } id || incoming.Any(listed => JsonNode.DeepEquals(listed, id));
            return [.. rows.Where(IsStillListed).Select(row => row.DeepClone())];
        }

        // A row that says only which it is stays as it was.
        JsonNode? Known(JsonNode? item) => item is JsonObject { Count: 1 } row && row["id"] is { } id
            ? Array.Find(rows, known => JsonNode.DeepEquals(known["id"], id))
            : null;

        JsonArray merged = [.. incoming.Select(item => Value(Known(item) ?? item, null, $"{path}[]"))];
        if (stored is not null && JsonNode.DeepEquals(AsReadToday(stored, path), merged))
            return stored.DeepClone().AsArray();

        return merged;
    }

    // Earlier releases stored 18.400000000000002 as it came, and their credentials' fingerprints rest on it.
    private static bool IsNoisy([NotNullWhen(true)] JsonNode? stored, JsonNode incoming) =>
        stored is JsonValue storedValue
        && storedValue.TryGetValue(out double before)
        && incoming.AsValue().TryGetValue(out double now)
        && before != now
        && FieldValues.WithoutNoise(before) == now;
}
