using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Issuant.Application.People;
using Issuant.Domain.Records;

namespace Issuant.Application.Records;

/// <summary>Gives each kind of value one spelling. Throws <see cref="FormatException"/> for what is not of its kind.</summary>
internal static partial class FieldValues
{
    /// <summary>From here on, a double, and so jq 1.6, cannot tell one integer from the next.</summary>
    public const double FirstInexactInteger = 9_007_199_254_740_992;

    private static readonly string[] DatetimeForms = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd HH:mmK", "yyyy-MM-dd"];

    public static JsonNode Read(JsonNode value, ModelField field) => field.Kind switch
    {
        FieldKind.Id => Id(value),
        FieldKind.Number => Number(value),
        FieldKind.Boolean => value.GetValueKind() is JsonValueKind.True or JsonValueKind.False ? value.DeepClone() : throw new FormatException("Must be true or false."),
        FieldKind.Date => Date(value),
        FieldKind.Datetime when Person.IsDisabledField(field.Path) && IsTrue(value) => true,
        FieldKind.Datetime => Spell(Moment(Text(value)))
            ?? throw new FormatException("Must be a real date and time, as in 2026-01-15T10:00:00Z or 2026-01-15 10:00:00."),
        FieldKind.Selection => Selection(Text(value), field),
        _ => Text(value),
    };

    /// <summary>42 and "42" are one id; "0042" is another, and one too long for a double stays text.</summary>
    public static JsonNode Id(JsonNode value) => Text(value) switch
    {
        { Length: > RecordReader.MaxKeyLength } => throw new FormatException($"Must be at most {RecordReader.MaxKeyLength} characters."),
        var text when ShortInteger().IsMatch(text) => long.Parse(text, CultureInfo.InvariantCulture),
        var text => text,
    };

    public static JsonNode Number(JsonNode value)
    {
        var text = value.GetValueKind() is JsonValueKind.Number ? value.ToJsonString() : value is JsonValue && Text(value) is var spelled && PlainDecimal().IsMatch(spelled) ? spelled : null;
        return double.Parse(text ?? throw new FormatException("Must be a number, as in 1250.5."), CultureInfo.InvariantCulture) switch
        {
            >= FirstInexactInteger or <= -FirstInexactInteger => throw new FormatException("Is too large to stay exact as a number. Send an identifier as text."),
            var number => WithoutNoise(number) + 0.0,
        };
    }

    /// <summary>
    /// Odoo's arithmetic gives 18.400000000000002 for 18.4. A number that needs all fifteen digits, as a third does,
    /// stays as it is.
    /// </summary>
    public static double WithoutNoise(double number)
    {
        if (double.IsInteger(number))
            return number;

        var rounded = number.ToString("G15", CultureInfo.InvariantCulture);
        var hasDigitsToSpare = rounded == number.ToString("G14", CultureInfo.InvariantCulture);
        return hasDigitsToSpare ? double.Parse(rounded, CultureInfo.InvariantCulture) : number;
    }

    /// <summary>A copy with no noise in any of its numbers.</summary>
    public static JsonNode? WithoutNoise(JsonNode? value) => value switch
    {
        JsonObject members =>
            new JsonObject(members.Select(member => KeyValuePair.Create(member.Key, WithoutNoise(member.Value)))),
        JsonArray items => new JsonArray([.. items.Select(WithoutNoise)]),
        JsonValue one when one.TryGetValue(out double number) && !double.IsInteger(number) => WithoutNoise(number),
        _ => value?.DeepClone(),
    };

    /// <summary>A time with no zone is UTC, as Odoo's are.</summary>
    public static DateTimeOffset? Moment(string? text) =>
        DateTimeOffset.TryParseExact(text, DatetimeForms, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var moment) ? moment : null;

    public static string? Spell(DateTimeOffset? moment) => moment?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture);

    /// <summary>Text in a field that the model does not describe. A datetime is spelled as a described one is, so that its form is no change.</summary>
    public static string Undescribed(JsonNode value) => Text(value) switch
    {
        [_, _, _, _, '-', _, _, '-', _, _, 'T' or ' ', ..] text => Spell(Moment(text)) ?? text,
        var text => text,
    };

    public static string WithoutNul(string text) => text.Contains('\0') ? throw new FormatException("Must not hold a NUL character.") : text;

    private static string Text(JsonNode value) => value.GetValueKind() switch
    {
        JsonValueKind.String => WithoutNul(value.GetValue<string>()).Trim(),
        JsonValueKind.Number when WholeNumber().Match(value.ToJsonString()) is { Success: true } whole => whole.Groups[1].Value,
        _ => throw new FormatException("Must be text or a whole number."),
    };

    private static string Date(JsonNode value) =>
        value.GetValueKind() is JsonValueKind.String && Moment(Text(value)) is { TimeOfDay.Ticks: 0 } day
            ? day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
            : throw new FormatException("Must be a real date, as in 2026-12-31.");

    // An unknown state is refused, never taken for "not eligible": a typing mistake must not revoke.
    private static string Selection(string text, ModelField field)
    {
        var options = field.Options ?? new Dictionary<string, string>();
        if (options.ContainsKey(text))
            return text;

        bool IsText(string spelling) => spelling.Equals(text, StringComparison.OrdinalIgnoreCase);
        var key = options.Keys.FirstOrDefault(IsText)
            ?? options.FirstOrDefault(option => IsText(option.Value)).Key
            ?? options.Keys.FirstOrDefault(known => IsText(known.Replace('_', ' ')));
        if (key is not null)
            return key;

        if (field.Open is true)
            return text;

        var keys = string.Join(", ", options.Keys.Order(StringComparer.Ordinal));
        throw new FormatException($"Must be one of: {keys}.");
    }

    private static bool IsTrue(JsonNode value) => value.GetValueKind() is JsonValueKind.True;

    [GeneratedRegex(@"^(0|[1-9][0-9]{0,14})\z")]
    private static partial Regex ShortInteger();

    [GeneratedRegex(@"^(-?[0-9]+)(\.0+)?\z")]
    private static partial Regex WholeNumber();

    [GeneratedRegex(@"^-?[0-9]+(\.[0-9]+)?\z")]
    private static partial Regex PlainDecimal();
}
