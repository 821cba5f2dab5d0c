using System.Globalization;
using Issuant.Domain;
using Issuant.Domain.Types;

namespace Issuant.Api.Portal;

/// <summary>The public pages' words in one language. They are plain text, and are escaped like any other.</summary>
internal sealed class Wording(string language, IReadOnlyDictionary<string, string> texts, Days days)
{
    public string Language => language;

    public string this[string name] => texts[name];

    public bool Has(string name) => texts.ContainsKey(name);

    /// <summary>A text with its <c>{date}</c> filled in. The month is a word, because countries disagree on the order of numbers.</summary>
    public string Dated(string name, DateTimeOffset time)
    {
        var day = days.DayOf(time);
        var date = this["date"]
            .Replace("{day}", day.Day.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal)
            .Replace("{month}", this["months"].Split(',')[day.Month - 1].Trim(), StringComparison.Ordinal)
            .Replace("{year}", day.Year.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal);
        return this[name].Replace("{date}", date, StringComparison.Ordinal);
    }

    public string NameOf(TypeDefinition type) =>
        type.Display.FirstOrDefault(display => LanguageOf(display.Locale) == language)?.Name
        ?? texts.GetValueOrDefault($"type.{type.Code}") ?? (type.Display is [var first, ..] ? first.Name : type.Code);

    public static string LanguageOf(string tag) => tag.Split('-', '_')[0].Trim().ToLowerInvariant();
}
