using global::PhoneNumbers;

namespace Issuant.Application.People;

/// <param name="region">The country that a number with no country code is in, if one is set.</param>
internal sealed class PhoneNumbers(string? region)
{
    private const int MaxLength = 64;

    public static bool IsRegion(string code) => PhoneNumberUtil.GetInstance().GetSupportedRegions().Contains(code);

    public bool CanDial(string text) => Normalise(text) is not null;

    /// <summary>E.164, or null for what cannot be a whole number. Only its length is judged, since new ranges open all the time.</summary>
    public string? Normalise(string text)
    {
        if (text.Length > MaxLength || text.Any(char.IsLetter))
            return null;

        var library = PhoneNumberUtil.GetInstance();
        try
        {
            var number = library.Parse(region is null && text.StartsWith("00", StringComparison.Ordinal) ? $"+{text[2..]}" : text, region);
            return library.IsPossibleNumberWithReason(number) is PhoneNumberUtil.ValidationResult.IS_POSSIBLE ? library.Format(number, PhoneNumberFormat.E164) : null;
        }
        catch (NumberParseException)
        {
            return null;
        }
    }
}
