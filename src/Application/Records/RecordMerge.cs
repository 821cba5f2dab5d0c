using System.Text.Json.Nodes;
using Issuant.Application.People;
using Issuant.Domain.Records;

namespace Issuant.Application.Records;

/// <summary>
/// A posted record replaces the stored one, except that what it leaves out of a person, or of a link that still has
/// the same id, is kept. An explicit empty clears.
/// </summary>
internal static class RecordMerge
{
    public static JsonObject Over(this IncomingRecord incoming, JsonObject? stored)
    {
        var merged = Merge(incoming.Fields, stored, keepLeftOut: incoming.Shape.Model.Person is SourceModel.Itself);
        // Without it, a later post could not be told from a stale one.
        if (merged[ModelShape.WriteDate] is null && stored?[ModelShape.WriteDate] is { } lastKnown)
            merged[ModelShape.WriteDate] = lastKnown.DeepClone();
        return merged;
    }

    /// <summary>The person's profile with what this record says of them.</summary>
    public static JsonObject OverProfile(this IncomingRecord incoming, JsonObject profile)
    {
        var said = incoming.Shape.PersonIn(incoming.Fields).Where(field => Person.ProfileFields.Contains(field.Key));
        return Merge(new JsonObject(said.Select(field => KeyValuePair.Create(field.Key, field.Value?.DeepClone()))), profile, keepLeftOut: true);
    }

    public static void SetProfile(this JsonObject personInRecord, JsonObject profile)
    {
        foreach (var name in Person.ProfileFields)
        {
            if (profile[name] is { } value)
                personInRecord[name] = value.DeepClone();
            else
                personInRecord.Remove(name);
        }
    }

    private static JsonObject Merge(JsonObject incoming, JsonObject? stored, bool keepLeftOut)
    {
        var merged = keepLeftOut && stored is not null ? stored.DeepClone().AsObject() : [];
        foreach (var (name, value) in incoming)
        {
            if (Merge(value, stored?[name]) is { } kept)
                merged[name] = kept;
            else
                merged.Remove(name);
        }

        return merged;
    }

    private static JsonNode? Merge(JsonNode? incoming, JsonNode? stored) => incoming switch
    {
        JsonObject link => Merge(link, stored as JsonObject, keepLeftOut: link["id"] is { } id && JsonNode.DeepEquals(id, (stored as JsonObject)?["id"])) is { Count: > 0 } merged
            ? merged
            : null,
        JsonArray items => new JsonArray([.. items.Select(item => Merge(item, null))]),
        _ => incoming?.DeepClone(),
    };
}
