using System.Text.RegularExpressions;
using Issuant.Application.Branding;

namespace Issuant.Api.Identity;

/// <summary>Reads and checks the issuer's name, logo and help line. Every error names its setting.</summary>
internal static partial class BrandSettings
{
    public const int MaxNameLength = 100;
    public const int MaxLocalNames = 30;
    public const int MaxHelpLineLength = 60;
    public const int MaxLogoBytes = 256 * 1024;

    public static IssuerBrand Read(IConfiguration configuration)
    {
        var name = configuration.GetSection("Issuant:Name");
        var helpLine = configuration.GetSection("Issuant:HelpLine");
        var logoFile = configuration.GetSection("Issuant:LogoFile");
        RefuseParts(helpLine);
        RefuseParts(logoFile);

        var brand = new IssuerBrand
        {
            Name = ReadLine(name, MaxNameLength),
            LocalNames = ReadLocalNames(name),
            HelpLine = ReadLine(helpLine, MaxHelpLineLength),
            Logo = ReadLogo(logoFile),
        };
        if (brand is { Name: null, LocalNames.Count: > 0 })
            throw Bad(name, "must be set too, for the languages that have no name of their own");

        return brand;
    }

    private static List<LocalName> ReadLocalNames(IConfigurationSection name)
    {
        var names = new List<LocalName>();
        foreach (var setting in name.GetChildren())
        {
            RefuseParts(setting);
            if (ReadLine(setting, MaxNameLength) is not { } text)
                continue;

            var locale = LocaleOf(setting);
            if (names.Exists(other => other.Locale == locale))
                throw Bad(setting, $"is a second name for {locale}");
            names.Add(new(locale, text));
        }

        if (names.Count > MaxLocalNames)
            throw Bad(name, $"may be given in at most {MaxLocalNames} languages");

        return names;
    }

    // Few shells allow a hyphen in a variable's name, so pt_BR stands for pt-BR.
    private static string LocaleOf(IConfigurationSection setting)
    {
        var tag = setting.Key.ToLowerInvariant().Replace('_', '-');
        if (!LanguageTag().IsMatch(tag))
            throw Bad(setting, "must end in a language code, as in Issuant__Name__fr or Issuant__Name__pt_BR");

        var parts = tag.Split('-');
        return string.Join('-', [parts[0], .. parts[1..].Select(InUsualCase)]);
    }

    // RFC 5646 §2.1.1: a region is in capitals, and a script starts with one.
    private static string InUsualCase(string subtag) => subtag.Length switch
    {
        2 => subtag.ToUpperInvariant(),
        4 => char.ToUpperInvariant(subtag[0]) + subtag[1..],
        _ => subtag,
    };

    private static string? ReadLine(IConfigurationSection setting, int maxLength)
    {
        if (setting.Value?.Trim() is not { Length: > 0 } text)
            return null;
        if (text.EnumerateRunes().Count() > maxLength)
            throw Bad(setting, $"must be at most {maxLength} characters");
        if (text.Any(DisturbsOtherText))
            throw Bad(setting, "must be one line of text, with no control characters");

        return text;
    }

    // Line breaks, and the controls that reorder what follows them (UAX #9 §2), such as a link.
    private static bool DisturbsOtherText(char character) =>
        char.IsControl(character) || character is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    private static Logo? ReadLogo(IConfigurationSection setting)
    {
        if (setting.Value?.Trim() is not { Length: > 0 } path)
            return null;

        var content = new byte[MaxLogoBytes + 1];
        int length;
        try
        {
            using var file = File.OpenRead(path);
            length = file.ReadAtLeast(content, content.Length, throwOnEndOfStream: false);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Bad(setting, $"names no file that can be read: {path}");
        }

        if (length > MaxLogoBytes)
            throw Bad(setting, $"must be at most {MaxLogoBytes / 1024} KiB. Save the image smaller");

        return Logo.From(content[..length])
            ?? throw Bad(setting, "must be a PNG or JPEG image. Convert an SVG or any other format to PNG");
    }

    private static void RefuseParts(IConfigurationSection setting)
    {
        if (setting.GetChildren().FirstOrDefault() is { } part)
            throw Bad(part, "is not a setting. Only the name can differ by language, as in Issuant__Name__fr");
    }

    private static StartupException Bad(IConfigurationSection setting, string rule) =>
        new($"{setting.Path.Replace(":", "__", StringComparison.Ordinal)} {rule}.");

    [GeneratedRegex(@"^[a-z]{2,3}(-[a-z0-9]{2,8}){0,2}\z")]
    private static partial Regex LanguageTag();
}
