using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Application;
using Issuant.Application.CredentialFormats;
using Issuant.Domain.Types;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;

namespace Issuant.Api.OpenId4Vci;

/// <summary>The two descriptions of a type that wallets read.</summary>
internal static class TypeDocuments
{
    // OpenID4VCI §12.2.4.
    public static JsonObject Configuration(TypeDefinition type, ICredentialFormat format) => new([format.Identify(type.Code)])
    {
        ["format"] = format.Name,
        ["scope"] = type.Code,
        ["credential_signing_alg_values_supported"] = new JsonArray(type.SigningAlgorithm),
        ["cryptographic_binding_methods_supported"] = new JsonArray("jwk", "did:jwk", "did:key"),
        ["proof_types_supported"] = new JsonObject { ["jwt"] = new JsonObject { ["proof_signing_alg_values_supported"] = new JsonArray(Algorithms.ES256, Algorithms.EdDSA) } },
        ["credential_metadata"] = new JsonObject
        {
            ["display"] = Displays(type).Select(display => new JsonObject
            {
                ["name"] = display.Name,
                ["locale"] = display.Locale,
                ["description"] = display.Description,
                ["logo"] = Logo(display),
                ["background_color"] = display.BackgroundColor,
                ["text_color"] = display.TextColor,
            }.Present()).OrNone(),
            ["claims"] = Claims(type, "name", _ => null, format.ClaimsRoot),
        }.Present(),
    };

    // SD-JWT VC, "Type Metadata".
    public static JsonObject TypeMetadata(CredentialType type, PublicUrls urls)
    {
        var current = type.Current.Definition;

        // Every version shares the vct, so a claim is said to be "always" or "never" disclosable only if all agree.
        string Disclosable(string path) =>
            type.Versions.All(version => version.Definition.AlwaysDisclosed.Contains(path)) ? "never"
            : type.Versions.All(version => version.Definition.SelectivelyDisclosable.Contains(path))
                && !type.Versions.SelectMany(version => version.Definition.AlwaysDisclosed).Any(shown => shown.StartsWith(path, StringComparison.Ordinal)) ? "always"
            : "allowed";

        return new JsonObject
        {
            ["vct"] = urls.Vct(type.Code),
            ["name"] = Displays(current).First().Name,
            ["description"] = Displays(current).First().Description,
            ["display"] = Displays(current).Select(display => new JsonObject
            {
                ["locale"] = display.Locale,
                ["name"] = display.Name,
                ["description"] = display.Description,
                ["rendering"] = new JsonObject
                {
                    ["simple"] = new JsonObject { ["logo"] = Logo(display), ["background_color"] = display.BackgroundColor, ["text_color"] = display.TextColor }.Present(),
                },
            }.Present()).OrNone(),
            ["claims"] = Claims(current, "label", Disclosable),
        }.Present();
    }

    private static IEnumerable<TypeDisplay> Displays(TypeDefinition type) => type.Display.DefaultIfEmpty(new TypeDisplay(type.Code));

    private static JsonObject? Logo(TypeDisplay display) => display.LogoUri is { } uri ? new() { ["uri"] = uri, ["alt_text"] = display.Name } : null;

    private static JsonArray? Claims(TypeDefinition type, string labelMember, Func<string, string?> disclosable, string? root = null) =>
        type.AlwaysDisclosed.Concat(type.SelectivelyDisclosable).Concat(type.Display.SelectMany(display => display.Claims.Keys).Order(StringComparer.Ordinal)).Distinct()
            .Select(path => new JsonObject
            {
                ["path"] = ClaimPath.Parse(root is null ? path : $"{root}.{path}").ToJson(),
                ["display"] = type.Display.Where(display => display.Claims.ContainsKey(path))
                    .Select(display => new JsonObject { ["locale"] = display.Locale, [labelMember] = display.Claims[path] }).OrNone(),
                ["sd"] = disclosable(path),
            }.Present()).OrNone();
}
