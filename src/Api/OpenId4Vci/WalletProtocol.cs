using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Application;
using Issuant.Application.Issuances;
using Issuant.Application.Ledgers;
using Issuant.Application.Offers;
using Issuant.Domain;
using Issuant.Domain.Offers;

namespace Issuant.Api.OpenId4Vci;

internal static class WalletProtocol
{
    public const int MaxBodyBytes = 64 * 1024;

    public static void MapWalletProtocol(this IEndpointRouteBuilder routes)
    {
        var protocol = routes.MapGroup(PublicUrls.Protocol).AddEndpointFilter((invocation, next) =>
        {
            invocation.HttpContext.Response.Headers.CacheControl = "no-store";
            // RFC 6749 §5.1 asks for both.
            invocation.HttpContext.Response.Headers.Pragma = "no-cache";
            return next(invocation);
        });

        protocol.MapGet("/offers/{link}", OfferAsync);
        protocol.MapPost("/token", TokenEndpoint.PostAsync);
        protocol.MapPost("/nonce", (WalletTokens tokens) => Bodies.Json(new JsonObject { ["c_nonce"] = tokens.NewNonce() }));
        protocol.MapPost("/credential", CredentialEndpoint.PostAsync);
    }

    // Reading spends nothing: a link preview or a second scan must not kill the offer.
    private static async Task<IResult> OfferAsync(string link, OfferSecrets secrets, DossierReader reader, TimeProvider clock)
    {
        if (secrets.OfferOfLink(link) is not { } id || (await reader.ReadAsync(new Locator(OfferId: id))).Found?.File.Offer(id) is not { } offer)
            return Problems.From(Refusal.NotFound("offer"));

        return offer.StateAt(clock.GetUtcNow()) is OfferState.Pending
            ? Bodies.Json(secrets.Document(offer))
            : Problems.Of(StatusCodes.Status410Gone, "This offer was used, or has ended. Ask the programme for a new one.");
    }
}
