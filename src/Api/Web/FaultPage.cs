using System.Text.Encodings.Web;
using Issuant.Api.ConsolePages;
using Issuant.Api.Portal;
using Issuant.Application.Branding;
using Microsoft.AspNetCore.WebUtilities;

namespace Issuant.Api.Web;

/// <summary>What a browser gets when its page cannot be made. It needs neither the database nor a session.</summary>
internal static class FaultPage
{
    /// <param name="detail">For staff. The public get simpler words, in their language.</param>
    public static IResult Of(HttpContext context, int status, string detail)
    {
        if (context.Request.Path.StartsWithSegments(ConsoleServices.PathOf(context), StringComparison.OrdinalIgnoreCase))
            return Page(context, status, "en", "ltr", "console.css", ReasonPhrases.GetReasonPhrase(status), detail);

        var (text, name) = (PublicPage.WordingFor(context, null), status is StatusCodes.Status404NotFound ? "fault.missing" : "fault.failed");
        var advice = $"{text[$"{name}-help"]} {text["help"]}";
        var issuer = IssuerMarkup(context, text);
        return Page(context, status, text.Language, text["direction"], "portal.css", text[name], advice, issuer);
    }

    private static string IssuerMarkup(HttpContext context, Wording text)
    {
        var html = context.RequestServices.GetRequiredService<HtmlEncoder>();
        var brand = context.RequestServices.GetRequiredService<IssuerBrand>();
        var markup = "";
        if (brand.NameIn(text.Language) is { } name)
            markup += $"<p><strong><bdi>{html.Encode(name)}</bdi></strong></p>";
        if (brand.HelpLine is { } helpLine)
            markup += $"<p>{html.Encode(text["help-line"])} <bdi>{html.Encode(helpLine)}</bdi></p>";
        return markup;
    }

    private static IResult Page(
        HttpContext context, int status, string language, string direction, string styles, string title, string advice,
        string issuerMarkup = "")
    {
        var (html, assets) = (context.RequestServices.GetRequiredService<HtmlEncoder>(), context.RequestServices.GetRequiredService<Assets>());
        return Results.Content(
            $"""
            <!doctype html>
            <html lang="{language}" dir="{direction}">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{html.Encode(title)}</title>
            <link rel="icon" href="data:,">
            <link rel="stylesheet" href="{html.Encode(assets.Url(styles))}">
            <body class="alone"><main><h1>{html.Encode(title)}</h1><p>{html.Encode(advice)}</p>{issuerMarkup}</main></body>
            </html>
            """,
            "text/html; charset=utf-8", statusCode: status);
    }
}
