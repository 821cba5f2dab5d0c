using System.Text.RegularExpressions;

namespace Issuant.Api.Portal;

internal static partial class HelpLineLink
{
    /// <summary>A <c>tel:</c> URI (RFC 3966) if the help line is a phone number and nothing else.</summary>
    public static string? For(string helpLine)
    {
        if (!PhoneNumber().IsMatch(helpLine))
            return null;

        return $"tel:{string.Concat(helpLine.Where(character => character is '+' || char.IsAsciiDigit(character)))}";
    }

    // No brackets: what they hold is dialled in some countries and not in others. E.164 allows 15 digits.
    [GeneratedRegex(@"^\+?[0-9]([ .-]?[0-9]){2,14}\z")]
    private static partial Regex PhoneNumber();
}
