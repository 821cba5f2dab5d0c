namespace Issuant.Application.Branding;

/// <summary>How the issuer shows people who it is. Every part is optional, and every text is plain text.</summary>
internal sealed class IssuerBrand
{
    /// <summary>For every language that has no name of its own.</summary>
    public string? Name { get; init; }

    public IReadOnlyList<LocalName> LocalNames { get; init; } = [];

    public string? HelpLine { get; init; }

    public Logo? Logo { get; init; }

    public bool IsSet => Name is not null || HelpLine is not null || Logo is not null;

    /// <summary>The name for fr-CA is that of fr-CA, else of fr, else of another French, else the default.</summary>
    public string? NameIn(string locale)
    {
        var language = LanguageOf(locale);
        var related = LocalNames.Where(local => Same(LanguageOf(local.Locale), language)).ToList();
        var nearest = related.Find(local => Same(local.Locale, locale))
            ?? related.Find(local => Same(local.Locale, language))
            ?? related.FirstOrDefault();
        return nearest?.Name ?? Name;
    }

    private static string LanguageOf(string locale) => locale.Split('-')[0];

    private static bool Same(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);
}

/// <param name="Locale">A BCP 47 tag, as in fr or pt-BR.</param>
internal sealed record LocalName(string Locale, string Name);
