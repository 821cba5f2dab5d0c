using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Application;
using Issuant.Application.Ledgers;
using Issuant.Application.Offers;
using Issuant.Application.Types;

namespace Issuant.Api.OpenId4Vci;

internal static class MetadataEndpoints
{
    public static void MapMetadata(this IEndpointRouteBuilder routes, PublicUrls urls)
    {
        // The well-known segment goes between the host and the path (OpenID4VCI §12.2.2, RFC 8414 §3).
        routes.MapGet($"/.well-known/openid-credential-issuer{urls.Path}", IssuerAsync);
        routes.MapGet($"/.well-known/oauth-authorization-server{urls.Path}", AuthorizationServer);
        routes.MapGet($"{urls.Path}/credentials/{{code}}", TypeAsync);
    }

    private static async Task<IResult> IssuerAsync(DossierReader reader, PublicUrls urls) => Bodies.Json(new JsonObject
    {
        ["credential_issuer"] = urls.Issuer,
        ["credential_endpoint"] = urls.Endpoint("credential"),
        ["nonce_endpoint"] = urls.Endpoint("nonce"),
        ["credential_configurations_supported"] = new JsonObject((await reader.CatalogueAsync()).Types.Values.Where(type => type.Retired is null)
            .Select(type => KeyValuePair.Create<string, JsonNode?>(type.Code, TypeDocuments.Configuration(type.Current.Definition, urls)))),
    });

    private static IResult AuthorizationServer(PublicUrls urls) => Bodies.Json(new JsonObject
    {
        ["issuer"] = urls.Issuer,
        ["token_endpoint"] = urls.Endpoint("token"),
        ["grant_types_supported"] = new JsonArray(OfferSecrets.Grant),
        ["token_endpoint_auth_methods_supported"] = new JsonArray("none"),
        ["authorization_details_types_supported"] = new JsonArray(TokenEndpoint.DetailsType),
        ["pre-authorized_grant_anonymous_access_supported"] = true,
    });

    private static async Task<IResult> TypeAsync(string code, DossierReader reader, PublicUrls urls)
    {
        var catalogue = await reader.CatalogueAsync();
        return catalogue.Types.TryGetValue(code, out var type) ? Bodies.Json(TypeDocuments.TypeMetadata(type, urls)) : Problems.From(catalogue.UnknownType(code));
    }
}
