using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Application;
using Issuant.Application.Branding;
using Issuant.Application.CredentialFormats;
using Issuant.Application.Issuances;
using Issuant.Application.Ledgers;
using Issuant.Application.Offers;
using Issuant.Application.Types;
using Issuant.Domain.Types;
using Issuant.Formats.Jose;

namespace Issuant.Api.OpenId4Vci;

internal sealed class MetadataEndpoints(
    DossierReader reader,
    FormatShelf formats,
    Encryption encryption,
    ProtocolSettings settings,
    IssuerBrand brand,
    PublicUrls urls)
{
    public static void Map(IEndpointRouteBuilder routes, PublicUrls urls)
    {
        foreach (var (path, old) in new[] { (urls.Path, false), (urls.Path + PublicUrls.OldIssuerPath, true) })
        {
            // The segment goes between host and path (OpenID4VCI §12.2.2, RFC 8414 §3). Drafts up to 15 put it last.
            string[] Places(string name) => [.. new[] { $"/.well-known/{name}{path}", $"{path}/.well-known/{name}" }.Distinct()];

            foreach (var place in Places("openid-credential-issuer"))
                routes.MapGet(place, (MetadataEndpoints metadata, CancellationToken cancellation) => metadata.IssuerAsync(old, cancellation));
            foreach (var place in Places("oauth-authorization-server"))
                routes.MapGet(place, (MetadataEndpoints metadata) => metadata.AuthorizationServer(old));
        }

        routes.MapGet($"{urls.Path}/credentials/{{code}}", (string code, MetadataEndpoints metadata) => metadata.TypeAsync(code));
    }

    private async Task<IResult> IssuerAsync(bool old, CancellationToken cancellation) => Bodies.Json(new JsonObject
    {
        ["credential_issuer"] = old ? urls.OldIssuer : urls.Issuer,
        ["display"] = IssuerDisplay.Of(brand, urls),
        ["credential_endpoint"] = urls.Endpoint(old ? "draft13/credential" : "credential"),
        ["nonce_endpoint"] = old ? null : urls.Endpoint("nonce"),
        ["deferred_credential_endpoint"] = urls.Endpoint("deferred"),
        ["notification_endpoint"] = urls.Endpoint("notification"),
        ["batch_credential_issuance"] = settings.BatchSize > 1 ? new JsonObject { ["batch_size"] = settings.BatchSize } : null,
        ["credential_request_encryption"] = old ? null : Optional(new() { ["jwks"] = new JsonObject { ["keys"] = new JsonArray(await encryption.PublicKeyAsync(cancellation)) } }),
        ["credential_response_encryption"] = Optional(new() { ["alg_values_supported"] = new JsonArray(Encryption.Algorithm) }),
        ["credential_configurations_supported"] = new JsonObject((await reader.CatalogueAsync()).Types.Values.Where(type => type.Retired is null)
            .Select(type => KeyValuePair.Create<string, JsonNode?>(type.Code, Configuration(type.Current.Definition, old)))),
    }.Present());

    private JsonObject Configuration(TypeDefinition type, bool old)
    {
        var format = formats.Of(type);
        var configuration = TypeDocuments.Configuration(type, format);
        return old ? Dialects.ForDraft13(configuration, type, format) : Dialects.AlsoForDraft15(configuration);
    }

    private static JsonObject Optional(JsonObject encryption)
    {
        (encryption["enc_values_supported"], encryption["encryption_required"]) = (Texts(Encryption.Ciphers), false);
        return encryption;
    }

    // The older issuer takes no sign-in, because an authorization response names one issuer.
    private IResult AuthorizationServer(bool old) => Bodies.Json(new JsonObject
    {
        ["issuer"] = old ? urls.OldIssuer : urls.Issuer,
        ["token_endpoint"] = urls.Endpoint("token"),
        ["grant_types_supported"] = Texts(old ? [OfferSecrets.Grant, "refresh_token"] : TokenEndpoint.Grants),
        ["token_endpoint_auth_methods_supported"] = new JsonArray("none"),
        ["authorization_details_types_supported"] = new JsonArray(OAuthForm.DetailsType),
        ["pre-authorized_grant_anonymous_access_supported"] = true,
        ["dpop_signing_alg_values_supported"] = new JsonArray(Algorithms.ES256, Algorithms.EdDSA),
        ["authorization_endpoint"] = old ? null : $"{urls.Issuer}/my/authorize",
        ["pushed_authorization_request_endpoint"] = old ? null : urls.Endpoint("par"),
        ["require_pushed_authorization_requests"] = old ? null : true,
        ["response_types_supported"] = old ? null : new JsonArray("code"),
        ["code_challenge_methods_supported"] = old ? null : new JsonArray("S256"),
        ["authorization_response_iss_parameter_supported"] = old ? null : true,
    }.Present());

    private async Task<IResult> TypeAsync(string code)
    {
        var catalogue = await reader.CatalogueAsync();
        return catalogue.Types.TryGetValue(code, out var type) ? Bodies.Json(TypeDocuments.TypeMetadata(type, urls)) : Problems.From(catalogue.UnknownType(code));
    }

    private static JsonArray Texts(string[] texts) => new([.. texts.Select(text => (JsonNode)text)]);
}
