namespace Issuant.Application.Deliveries;

/// <summary>3GPP TS 23.038: a part of a long SMS holds 153 characters of the GSM alphabet, or else 67 UTF-16 units.</summary>
internal static class SmsLength
{
    private const string Gsm = "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà";
    private const string CountTwice = "^{}\\[~]|€\f";

    public static bool FitsTwoSegments(string text) => text.All(character => Gsm.Contains(character) || CountTwice.Contains(character))
        ? text.Length + text.Count(CountTwice.Contains) <= 2 * 153
        : text.Length <= 2 * 67;

    /// <summary>The first template that would not fit, with a link and codes as long as real ones.</summary>
    public static string? FirstTooLong(Wording wording, PublicUrls urls) => (
        from language in wording.Tags
        from key in (string[])["offer.sms", "pin.text", "code.text"]
        where !FitsTwoSegments(wording.Fill(language, key, ("url", urls.OfferPage(new('x', 22))), ("pin", "000000"), ("code", "00000000")))
        select $"{key} in {language}.json").FirstOrDefault();
}
