using System.Globalization;

namespace Issuant.Formats.Dids;

internal static class DidWeb
{
    /// <summary>The DID of a URL: <c>https://host:8443/a</c> and <c>b</c> give <c>did:web:host%3A8443:a:b</c>.</summary>
    public static string From(Uri baseUrl, params string[] extraSegments)
    {
        if (baseUrl is not { IsAbsoluteUri: true, Scheme: "https" or "http", UserInfo: "", Query: "", Fragment: "" })
            throw new FormatException("A did:web needs an http or https URL without a user, query or fragment.");
        if (extraSegments.Any(segment => segment is "" or "." or ".."))
            throw new FormatException("A did:web path segment is empty or only dots.");

        var host = baseUrl.HostNameType == UriHostNameType.IPv6 ? baseUrl.Host : baseUrl.IdnHost;
        var authority = baseUrl.IsDefaultPort ? host : $"{host}:{baseUrl.Port.ToString(CultureInfo.InvariantCulture)}";
        var path = baseUrl.AbsolutePath.Split('/', StringSplitOptions.RemoveEmptyEntries).Select(Uri.UnescapeDataString);
        string[] parts = [authority, .. path, .. extraSegments];
        return $"did:web:{string.Join(':', parts.Select(Escape))}";
    }

    // DID Core §3.1 allows what a URL leaves unreserved, except the tilde.
    private static string Escape(string part) => Uri.EscapeDataString(part).Replace("~", "%7E", StringComparison.Ordinal);
}
