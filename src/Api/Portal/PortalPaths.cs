using System.Diagnostics.CodeAnalysis;
using Issuant.Application;

namespace Issuant.Api.Portal;

/// <summary>Under the base URL.</summary>
internal static class PortalPaths
{
    public const string Credentials = "/my/credentials";
    public const string Offers = "/my/offers";
    public const string LostPhone = "/my/lost-phone";
    public const string SignIn = "/my/sign-in";
    public const string SignOut = "/my/sign-out";
    public const string Code = "/my/code";
    public const string Link = "/my/link";
    public const string ProviderCallback = "/my/signed-in";

    private const int MaxReturnUrlLength = 2000;

    /// <summary>Whether it is a path of this service. Browsers read "//host" and "/\host" as another site, and follow dot segments out of the base path.</summary>
    public static bool IsLocal(this PublicUrls urls, [NotNullWhen(true)] string? url) =>
        url is { Length: <= MaxReturnUrlLength } and ['/', not '/', ..]
        && url.All(character => character is > ' ' and <= '~' and not '\\')
        && Uri.TryCreate(new Uri(urls.Issuer), url, out var resolved) && resolved.AbsolutePath.StartsWith($"{urls.Path}/", StringComparison.Ordinal);
}
