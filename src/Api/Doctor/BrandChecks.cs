using Issuant.Application;
using Issuant.Application.Branding;
using Issuant.Application.Deliveries;

namespace Issuant.Api.Doctor;

/// <summary>Finds a name, logo or help line that is allowed, but will not reach people well.</summary>
internal static class BrandChecks
{
    private const string Check = "Issuer";
    private const int HeavyLogoBytes = 50 * 1024;

    public static List<Finding> Run(IssuerBrand brand, DeliverySettings channels, PublicUrls urls)
    {
        if (!brand.IsSet)
            return [];

        var findings = new List<Finding>();
        if (brand.Logo is { Content.Length: > HeavyLogoBytes } logo)
        {
            findings.Add(Finding.Warn(
                Check,
                $"The logo is {logo.Content.Length / 1024} KiB, which is slow on a weak signal.",
                $"Make Issuant__LogoFile smaller than {HeavyLogoBytes / 1024} KiB."));
        }

        if (channels.Sms is not null)
            findings.AddRange(LeftOutOfSms(brand, channels.Wording, urls));

        return findings is [] ? [Finding.Ok(Check, "What is set of its name, logo and help line fits.")] : findings;
    }

    private static IEnumerable<Finding> LeftOutOfSms(IssuerBrand brand, Wording wording, PublicUrls urls)
    {
        var letterhead = new Letterhead(brand, wording);
        var texts = SmsSamples.Of(wording, urls);

        string LanguagesThatLose(Func<Extras, string?> part)
        {
            var losing = texts.Where(sms =>
                part(letterhead.In(sms.Language)) != part(letterhead.ForSms(sms.Language, sms.Text)));
            return string.Join(", ", losing.Select(sms => sms.Language).Distinct().Order(StringComparer.Ordinal));
        }

        if (LanguagesThatLose(extras => extras.Name) is { Length: > 0 } nameless)
        {
            yield return Finding.Warn(
                Check,
                $"An SMS has no room for the name in: {nameless}.",
                "Give each a shorter name, as in Issuant__Name__es. One letter such as ó or ê halves the room.");
        }

        if (LanguagesThatLose(extras => extras.Help) is { Length: > 0 } withoutHelp)
        {
            yield return Finding.Warn(
                Check,
                $"An SMS has no room for the help line in: {withoutHelp}.",
                "Shorten Issuant__HelpLine, the name, or the texts in Issuant__TemplatesDir.");
        }
    }
}
