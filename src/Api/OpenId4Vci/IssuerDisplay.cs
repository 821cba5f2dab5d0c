using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Application;
using Issuant.Application.Branding;

namespace Issuant.Api.OpenId4Vci;

/// <summary>The issuer's own <c>display</c> in its metadata (OpenID4VCI §12.2.4).</summary>
internal static class IssuerDisplay
{
    public static JsonArray? Of(IssuerBrand brand, PublicUrls urls)
    {
        if (!brand.IsSet)
            return null;

        JsonObject Entry(string? name, string? locale) => new JsonObject
        {
            ["name"] = name,
            ["locale"] = locale,
            ["logo"] = brand.Logo is { } logo
                ? new JsonObject { ["uri"] = urls.Issuer + logo.Address, ["alt_text"] = name }.Present()
                : null,
            // The standard has no member for this, and allows others.
            ["help_line"] = brand.HelpLine,
        }.Present();

        // The default comes first, for wallets that take the first entry when none is in their language.
        return [Entry(brand.Name, locale: null), .. brand.LocalNames.Select(local => Entry(local.Name, local.Locale))];
    }
}
