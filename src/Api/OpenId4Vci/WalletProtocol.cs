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

        foreach (var kind in Enum.GetValues<LinkKind>())
            protocol.MapGet($"/{OfferSecrets.Route(kind)}/{{link}}", (string link, OfferSecrets secrets, DossierReader reader, TimeProvider clock) => OfferAsync(link, kind, secrets, reader, clock));

        protocol.MapPost("/par", (HttpRequest request, PushEndpoint endpoint) => endpoint.PostAsync(request));
        protocol.MapPost("/token", (HttpRequest request, TokenEndpoint endpoint, CancellationToken cancellation) => endpoint.PostAsync(request, cancellation));
        protocol.MapPost("/nonce", Nonce);
        protocol.MapPost("/credential", (HttpRequest request, CredentialEndpoint endpoint) => endpoint.PostAsync(request, atOldIssuer: false));
        protocol.MapPost("/draft13/credential", (HttpRequest request, CredentialEndpoint endpoint) => endpoint.PostAsync(request, atOldIssuer: true));
        protocol.MapPost("/deferred", (HttpRequest request, CredentialEndpoint endpoint) => endpoint.DeferredAsync(request));
        protocol.MapPost("/notification", NotificationEndpoint.PostAsync);
    }

    public static void AddWalletProtocol(this IServiceCollection services, ProtocolSettings settings) => services.AddSingleton(settings)
        .AddSingleton<Sender>().AddSingleton<PushEndpoint>().AddSingleton<TokenEndpoint>().AddSingleton<CredentialEndpoint>().AddSingleton<MetadataEndpoints>();

    private static IResult Nonce(HttpResponse response, WalletTokens tokens, Sender sender)
    {
        sender.OfferNonce(response);
        return Bodies.Json(new JsonObject { ["c_nonce"] = tokens.NewNonce() });
    }

    // Reading spends nothing: a link preview or a second scan must not kill the offer.
    private static async Task<IResult> OfferAsync(string link, LinkKind kind, OfferSecrets secrets, DossierReader reader, TimeProvider clock)
    {
        if (secrets.OfferOfLink(link, kind) is not { } id || (await reader.ReadAsync(new Locator(OfferId: id))).Found?.File.Offer(id) is not { } offer)
            return Problems.From(Refusal.NotFound("offer"));

        return offer.StateAt(clock.GetUtcNow()) is OfferState.Pending
            ? Bodies.Json(secrets.Document(offer, kind))
            : Problems.Of(StatusCodes.Status410Gone, "This offer was used, or has ended. Ask the programme for a new one.");
    }
}
