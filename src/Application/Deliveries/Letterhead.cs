using Issuant.Application.Branding;

namespace Issuant.Application.Deliveries;

/// <summary>What a message says of its sender: the name above its text, and the help line below.</summary>
internal sealed record Extras(string? Name, string? Help)
{
    public static readonly Extras None = new(null, null);

    public string Around(string text, string separator = "\n") =>
        string.Join(separator, new[] { Name, text, Help }.OfType<string>());
}

/// <summary>Chooses a message's extras.</summary>
internal sealed class Letterhead(IssuerBrand brand, Wording wording)
{
    public Logo? Logo => brand.Logo;

    public Extras In(string language)
    {
        var help = brand.HelpLine is { } helpLine ? wording.Fill(language, "help", ("helpLine", helpLine)) : null;
        return new(brand.NameIn(language), help);
    }

    /// <summary>As many as fit in two segments, each whole or not at all. The name matters more.</summary>
    public Extras ForSms(string language, string text)
    {
        var both = In(language);
        Extras[] choices = [both, both with { Help = null }, both with { Name = null }];
        return choices.FirstOrDefault(extras => SmsLength.FitsTwoSegments(extras.Around(text))) ?? Extras.None;
    }
}
