using System.Text.RegularExpressions;

namespace Issuant.Api.Client;

internal static partial class Terminal
{
    /// <summary>Text from a file or a server, with whatever could steer a terminal spelled as a JSON escape.</summary>
    public static string Safe(string text) => Steering().Replace(text, found => $"\\u{(int)found.Value[0]:X4}");

    [GeneratedRegex(@"[\p{Cc}\u2028-\u202E\u2066-\u2069]")]
    private static partial Regex Steering();
}
