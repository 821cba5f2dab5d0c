namespace Issuant.Application.Deliveries;

/// <summary>How many segments an SMS takes (3GPP TS 23.038 and 23.040).</summary>
internal static class SmsLength
{
    private const string Gsm =
        "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?¡"
        + "ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà";

    private const string CountTwice = "^{}\\[~]|€\f";

    public static bool FitsTwoSegments(string text) => Segments(text) <= 2;

    /// <summary>One character outside the GSM alphabet puts the whole text into UCS-2, which has less room.</summary>
    public static int Segments(string text) => text.All(IsGsm)
        ? Pack([.. text.Select(character => CountTwice.Contains(character) ? 2 : 1)], alone: 160, asPart: 153)
        : Pack([.. text.EnumerateRunes().Select(rune => rune.Utf16SequenceLength)], alone: 70, asPart: 67);

    /// <summary>The first template that would not fit, with a link and codes as long as real ones.</summary>
    public static string? FirstTooLong(Wording wording, PublicUrls urls) => SmsSamples.Of(wording, urls)
        .Where(sms => !FitsTwoSegments(sms.Text))
        .Select(sms => $"{sms.Template} in {sms.Language}.json")
        .FirstOrDefault();

    private static bool IsGsm(char character) => Gsm.Contains(character) || CountTwice.Contains(character);

    // A character of two units is never split between segments, so it can leave one unit unused.
    private static int Pack(int[] widths, int alone, int asPart)
    {
        if (widths.Sum() <= alone)
            return 1;

        var segments = 1;
        var used = 0;
        foreach (var width in widths)
        {
            if (used + width > asPart)
            {
                segments++;
                used = 0;
            }

            used += width;
        }

        return segments;
    }
}
