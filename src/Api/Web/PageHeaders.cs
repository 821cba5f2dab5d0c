using Issuant.Api.Hosting;
using Issuant.Application;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Issuant.Api.Web;

internal sealed class PageHeaders(RequestDelegate next, Settings settings)
{
    private const string Policy =
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; connect-src 'self'; base-uri 'none'; frame-ancestors 'none'; form-action 'self'";

    private static readonly string[] PublicFolders = ["/my", "/o"];

    private readonly HostString _host = new(settings.BaseUrl.Authority);

    /// <summary>Browsers hold a form's redirects to form-action too, so one that leads to another site must name it.</summary>
    public static void AllowFormsTo(HttpResponse response, Uri site) =>
        response.Headers.ContentSecurityPolicy = $"{response.Headers.ContentSecurityPolicy} {site.Scheme}:{(site.Scheme is "http" or "https" ? $"//{site.Authority}" : "")}";

    /// <summary>Whether a person is reading the answer. A public address that leads nowhere counts.</summary>
    public static bool IsPage(HttpContext context) => context.GetEndpoint() is { } endpoint
        ? endpoint.Metadata.GetMetadata<PageActionDescriptor>() is not null
        : PublicFolders.Any(folder => context.Request.Path.StartsWithSegments(context.RequestServices.GetRequiredService<PublicUrls>().Path + folder, StringComparison.OrdinalIgnoreCase));

    public Task InvokeAsync(HttpContext context)
    {
        // The framework makes redirects and cookies from these. Behind a proxy they would be wrong, and a caller could choose them.
        (context.Request.Scheme, context.Request.Host) = (settings.BaseUrl.Scheme, _host);

        if (IsPage(context))
        {
            var headers = context.Response.Headers;
            (headers.ContentSecurityPolicy, headers.XFrameOptions, headers["Referrer-Policy"]) = (Policy, "DENY", "no-referrer");
            // Spelled as the anti-forgery service wants them, or it warns.
            (headers.CacheControl, headers.Pragma) = ("no-cache, no-store", "no-cache");
        }

        return next(context);
    }
}
