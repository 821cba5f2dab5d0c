using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Formats;

namespace Issuant.Application.People;

/// <summary>
/// OpenSPP has a person's numbers in three places: <c>phone_number_ids</c>, which alone says whether one is disabled,
/// <c>phone</c>, with commas between them, and <c>mobile</c>. The profile keeps all three, and the one to use.
/// </summary>
internal static class PersonPhones
{
    public const string Mobile = "mobile";
    public const string Phone = "phone";
    public const string List = "phone_number_ids";

    /// <summary>In the profile only where it is not <see cref="Mobile"/>. False means that there is none.</summary>
    private const string Chosen = "live_number";

    private const int FewestComparedDigits = 7;

    /// <summary>The number that messages go to.</summary>
    public static string? NumberIn(JsonObject profile) =>
        profile[Chosen] is { } chosen ? chosen.AsText() : profile.Text(Mobile);

    public static void Withhold(JsonObject profile) => profile[Chosen] = false;

    /// <summary>Takes in what a record says of the phones. False in the profile means "said to be empty".</summary>
    public static void Hear(JsonObject profile, JsonObject said, JsonObject before)
    {
        if (said.ContainsKey(Phone))
            profile[Phone] = (JsonNode?)TextOf(said[Phone]) ?? false;

        if (RowsIn(said) is { } rows)
            Store(profile, rows.Select(row => Read(row, Listed(before))));
        else if (Written(profile).Any(number => IsNew(number, before)))
            Store(profile, Listed(profile).Where(listed => listed.IsDisabled || IsWritten(listed.Number, profile)));
    }

    /// <summary>Takes in only what the profile has never heard of.</summary>
    public static void Learn(JsonObject profile, JsonObject said)
    {
        if (profile[Phone] is null && TextOf(said[Phone]) is { } phone)
            profile[Phone] = phone;
        if (profile[List] is null && RowsIn(said) is [_, ..] rows)
            Store(profile, rows.Select(row => Read(row, [])));
    }

    /// <summary>Prefers a listed number to a written one, and one that can be dialled to one that cannot.</summary>
    public static void Choose(JsonObject profile, PhoneNumbers phones)
    {
        var listed = Listed(profile);
        var live = listed.Where(entry => !entry.IsDisabled).Select(entry => entry.Number).ToArray();
        var disabled = listed.Where(entry => entry.IsDisabled).Select(entry => entry.Number).ToArray();
        var written = Written(profile).ToArray();

        // An export lists phones newest first, and may not say which is disabled. The written order is the form's.
        var writtenAndLive = written.SelectMany(number => live.Where(other => AreSame(number, other)));
        var notDisabled = written.Where(number => !disabled.Any(other => AreSame(number, other)));
        string[] candidates = [.. writtenAndLive, .. live, .. notDisabled];
        var chosen = candidates is [var only]
            ? only
            : Array.Find(candidates, phones.CanDial) ?? candidates.FirstOrDefault();

        if (chosen == profile.Text(Mobile))
            profile.Remove(Chosen);
        else
            profile[Chosen] = (JsonNode?)chosen ?? false;
    }

    /// <summary>Null where the record has no list, or only the ids of its rows.</summary>
    private static JsonObject[]? RowsIn(JsonObject said)
    {
        if (!said.TryGetPropertyValue(List, out var list))
            return null;
        if (list is null)
            return [];

        return list is JsonArray items && items.All(item => item is JsonObject)
            ? [.. items.OfType<JsonObject>()]
            : null;
    }

    private static ListedNumber Read(JsonObject row, ListedNumber[] known)
    {
        var number = TextOf(row["phone_sanitized"]) ?? TextOf(row["phone_no"]) ?? "";
        if (row.TryGetPropertyValue(Person.Disabled, out var since))
            return new(number, since?.GetValueKind() is not (null or JsonValueKind.False));

        return new(number, known.Any(entry => entry.IsDisabled && AreSame(entry.Number, number)));
    }

    private static ListedNumber[] Listed(JsonObject profile) =>
        profile[List]?.Deserialize<ListedNumber[]>(JsonSerializerOptions.Web) ?? [];

    private static void Store(JsonObject profile, IEnumerable<ListedNumber> numbers)
    {
        var entries = numbers.Where(entry => entry.Number is not "").ToArray();
        if (entries.Length > 0 || profile.ContainsKey(List))
            profile[List] = JsonSerializer.SerializeToNode(entries, JsonSerializerOptions.Web);
    }

    private static IEnumerable<string> Written(JsonObject profile) => new[] { Mobile, Phone }
        .Select(name => profile.Text(name) ?? "")
        .SelectMany(text => text.Split([',', ';'], StringSplitOptions.TrimEntries))
        .Where(number => number is not "");

    private static bool IsWritten(string number, JsonObject profile) =>
        Written(profile).Any(other => AreSame(number, other));

    private static bool IsNew(string number, JsonObject before) =>
        !IsWritten(number, before) && !Listed(before).Any(entry => AreSame(entry.Number, number));

    // 0917 555 0102 and +63 917 555 0102 are one number, whatever the country.
    private static bool AreSame(string one, string other)
    {
        string[] digits = [.. new[] { one, other }.Select(Digits).OrderBy(text => text.Length)];
        return one == other
            || (digits[0].Length >= FewestComparedDigits && digits[1].EndsWith(digits[0], StringComparison.Ordinal));
    }

    private static string Digits(string number) => string.Concat(number.Where(char.IsAsciiDigit)).TrimStart('0');

    private static string? TextOf(JsonNode? value) =>
        value?.GetValueKind() is JsonValueKind.String or JsonValueKind.Number ? value.ToString() : null;

    private sealed record ListedNumber(string Number, bool IsDisabled);
}
