using Issuant.Api.Http;
using Issuant.Application.Branding;
using Issuant.Domain;
using Microsoft.Net.Http.Headers;

namespace Issuant.Api.Identity;

internal static class LogoEndpoint
{
    public static void MapLogo(this IEndpointRouteBuilder routes) =>
        routes.MapGet(Logo.Route, Serve).NeedsNoDatabase().DisableRateLimiting();

    private static IResult Serve(IssuerBrand brand, HttpContext context)
    {
        if (brand.Logo is not { } logo)
            return Problems.From(Refusal.NotFound("logo"));

        var headers = context.Response.Headers;
        // Whatever else the file holds, a browser that opens it runs nothing.
        headers.ContentSecurityPolicy = "default-src 'none'; sandbox";
        // While nodes restart with a new logo, an old one may be asked for it.
        var isVersionAskedFor = context.Request.Query["v"] == logo.Version;
        headers.CacheControl = isVersionAskedFor ? "public, max-age=31536000, immutable" : "no-cache";
        return Results.Bytes(logo.Content, logo.MediaType, entityTag: new EntityTagHeaderValue($"\"{logo.Version}\""));
    }
}
