using System.Text.Json.Nodes;
using Issuant.Application.Records;
using Issuant.Formats;

namespace Issuant.Api.Import;

internal static class Understood
{
    /// <summary>A record with its empties left out and its members in order, so that every form of it gives the same bytes.</summary>
    public static byte[] Json(IncomingRecord record) => JsonText.ToUtf8(Sorted(RecordMerge.Over(record, null))!);

    private static JsonNode? Sorted(JsonNode? node) => node switch
    {
        JsonObject members => new JsonObject(members.Where(member => member.Value is not JsonArray { Count: 0 }).OrderBy(member => member.Key, StringComparer.Ordinal)
            .Select(member => KeyValuePair.Create(member.Key, Sorted(member.Value)))),
        JsonArray items => new JsonArray([.. items.Select(Sorted)]),
        _ => node?.DeepClone(),
    };
}
