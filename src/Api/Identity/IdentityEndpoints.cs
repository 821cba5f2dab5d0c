using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Application;
using Issuant.Application.Ledgers;
using Issuant.Application.People;
using Issuant.Application.Signing;
using Issuant.Domain;
using Issuant.Formats.Jose;

namespace Issuant.Api.Identity;

/// <summary>Who the issuer is, which keys it signs with, and the DIDs that it keeps for people.</summary>
internal static class IdentityEndpoints
{
    public static void MapIdentity(this IEndpointRouteBuilder routes, PublicUrls urls)
    {
        // did:web puts the document under the path, and under .well-known only when there is none.
        routes.MapGet(urls.Path is "" ? "/.well-known/did.json" : $"{urls.Path}/did.json", IssuerDocumentAsync);
        routes.MapGet($"/.well-known/jwt-vc-issuer{urls.Path}", KeySetAsync);
        routes.MapGet($"{urls.Path}/beneficiary/{{id}}/did.json", BeneficiaryDocumentAsync);
    }

    private static async Task<IResult> IssuerDocumentAsync(DossierReader reader, Signers signers, PublicUrls urls)
    {
        var keys = await PublishedKeysAsync(reader);
        return Bodies.Json(new JsonObject
        {
            ["@context"] = new JsonArray("https://www.w3.org/ns/did/v1", "https://w3id.org/security/suites/jws-2020/v1"),
            ["id"] = urls.Did,
            ["verificationMethod"] = new JsonArray([.. keys.Select(key => new JsonObject
            {
                ["id"] = signers.Kid(key),
                ["type"] = "JsonWebKey2020",
                ["controller"] = urls.Did,
                ["publicKeyJwk"] = key.ToJson(),
            })]),
            ["assertionMethod"] = new JsonArray([.. keys.Select(key => (JsonNode)signers.Kid(key))]),
            // Wallets look here for the key of a presentation request.
            ["authentication"] = new JsonArray([.. keys.Select(key => (JsonNode)signers.Kid(key))]),
        });
    }

    private static async Task<IResult> KeySetAsync(DossierReader reader, Signers signers, PublicUrls urls)
    {
        var keys = (await PublishedKeysAsync(reader)).Select(key =>
        {
            var jwk = key.ToJson();
            (jwk["kid"], jwk["alg"], jwk["use"]) = (signers.Kid(key), key.Algorithm, "sig");
            return jwk;
        });
        return Bodies.Json(new JsonObject { ["issuer"] = urls.Issuer, ["jwks"] = new JsonObject { ["keys"] = new JsonArray([.. keys]) } });
    }

    // It names no key: a holder's keys are personal data.
    private static async Task<IResult> BeneficiaryDocumentAsync(string id, PeopleDirectory people, PublicUrls urls, CancellationToken cancellation) =>
        Guid.TryParseExact(id, "N", out var didId) && await people.HasDidAsync(didId, cancellation)
            ? Bodies.Json(new JsonObject { ["@context"] = new JsonArray("https://www.w3.org/ns/did/v1"), ["id"] = urls.BeneficiaryDid(didId), ["controller"] = urls.Did })
            : Problems.From(Refusal.NotFound("DID"));

    private static async Task<PublicJwk[]> PublishedKeysAsync(DossierReader reader) =>
        [.. (await reader.CatalogueAsync()).SigningKeys.Reverse().Where(key => key.Compromised is null).Select(Signers.PublicHalf)];
}
