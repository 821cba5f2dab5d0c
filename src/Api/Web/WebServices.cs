using System.Text.Encodings.Web;
using System.Text.Unicode;
using Issuant.Api.Access;
using Issuant.Api.Http;
using Issuant.Application;
using Issuant.Application.Vault;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.Extensions.WebEncoders;

namespace Issuant.Api.Web;

/// <summary>What all pages share. They live in Pages/, and are served under the base URL's path.</summary>
internal static class WebServices
{
    public static void AddWeb(this IServiceCollection services, ServiceKeys keys)
    {
        services.AddRazorPages().AddApplicationPart(typeof(WebServices).Assembly);
        services.AddAuthentication();
        services.AddSingleton<Assets>().ProtectWith(keys.Tokens);
        // Markup is still escaped. Other scripts than Latin are not, which would triple their weight.
        services.Configure<WebEncoderOptions>(encoders => encoders.TextEncoderSettings = new TextEncoderSettings(UnicodeRanges.All));
        services.AddOptions<Microsoft.AspNetCore.Antiforgery.AntiforgeryOptions>().Configure<PublicUrls>((antiforgery, urls) =>
        {
            antiforgery.Cookie.Restrict("issuant.forms", urls, "/");
            antiforgery.SuppressXFrameOptionsHeader = true;
        });
    }

    /// <summary>A session cookie, named after its scheme, for the pages under <paramref name="path"/>.</summary>
    /// <param name="path">Under the base URL, as in /admin. So is <paramref name="signInPath"/>.</param>
    public static AuthenticationBuilder AddSessionCookie(this AuthenticationBuilder authentication, string scheme, string path, string signInPath, Action<CookieAuthenticationOptions> configure)
    {
        authentication.Services.AddOptions<CookieAuthenticationOptions>(scheme).Configure<PublicUrls>((cookie, urls) =>
        {
            cookie.Cookie.Restrict($"issuant.{scheme}", urls, path);
            cookie.LoginPath = urls.Path + signInPath;
        });
        return authentication.AddCookie(scheme, configure);
    }

    /// <summary>Lax, so that it comes along on a link from the registry or back from a sign-in provider.</summary>
    public static CookieBuilder Restrict(this CookieBuilder cookie, string name, PublicUrls urls, string path)
    {
        (cookie.Name, cookie.Path, cookie.HttpOnly, cookie.SameSite) = (name, urls.Path + path, true, SameSiteMode.Lax);
        cookie.SecurePolicy = urls.Issuer.StartsWith("https:", StringComparison.Ordinal) ? CookieSecurePolicy.Always : CookieSecurePolicy.None;
        return cookie;
    }

    public static void MapWeb(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/assets/{name}", Assets.Serve).AllowAnyone().NeedsNoDatabase().DisableRateLimiting();
        routes.MapRazorPages().Add(page =>
        {
            if (page.Metadata.OfType<PageAccessAttribute>().LastOrDefault() is { } access)
                page.Metadata.Add(access.Rule);
        });
    }
}
