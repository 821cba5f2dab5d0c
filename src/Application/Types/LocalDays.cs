using System.Globalization;
using System.Text.Json.Nodes;
using Issuant.Application.Jq;
using Issuant.Application.Records;
using Issuant.Domain;
using Issuant.Formats;

namespace Issuant.Application.Types;

/// <summary>Gives jq what its <c>today</c> and <c>localDay</c> need.</summary>
internal static class LocalDays
{
    public static JsonObject AddTo(JsonObject record, Days days, DateTimeOffset now)
    {
        var known = new JsonObject { ["today"] = Spell(days.DayOf(now)) };
        foreach (var text in TextsIn(record))
        {
            if (FieldValues.Moment(text) is { } moment)
                known[text] = Spell(days.DayOf(moment));
        }

        var input = record.DeepClone().AsObject();
        input[JqPrelude.DaysMember] = known;
        return input;
    }

    private static string Spell(DateOnly day) => day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    private static IEnumerable<string> TextsIn(JsonNode? node) => node switch
    {
        JsonObject members => members.SelectMany(member => TextsIn(member.Value)),
        JsonArray items => items.SelectMany(TextsIn),
        _ => node.AsText() is { } text ? [text] : [],
    };
}
