using Issuant.Api.Portal;
using Issuant.Api.Web;
using Issuant.Application.Commands;
using Issuant.Application.Grants;
using Issuant.Application.Issuances;
using Issuant.Application.Offers;
using Issuant.Application.Portal;
using Issuant.Domain;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.WebUtilities;

namespace Issuant.Api.Pages.My;

/// <summary>The authorization endpoint: a signed-in person picks which of their own credentials a wallet may have.</summary>
internal sealed class AuthorizeModel(WalletTokens tokens, SpentIds spent, Holdings holdings, OfferSecrets secrets, CommandBus bus, TimeProvider clock) : PersonPage
{
    private const int MaxCards = 20;
    private static readonly TimeSpan CodeLifetime = TimeSpan.FromSeconds(60);

    /// <summary>Where the code would go. Unlike a client's id, it cannot be made up. It is shown whole, because a host's end says whose it is.</summary>
    public string? Asker { get; private set; }

    public IReadOnlyList<Card> Cards { get; private set; } = [];

    public string Here => Request.Path + QueryString.Create(Request.Query.Where(pair => pair.Key is "client_id" or "request_uri"));

    public async Task<IActionResult> OnGetAsync(CancellationToken cancellation) =>
        await PushedAsync(cancellation) is { } pushed ? await ShowAsync(pushed, StatusCodes.Status200OK, Notice, cancellation) : Ended();

    public async Task<IActionResult> OnPostAsync([FromForm] Guid record, [FromForm] string? type, [FromForm] string? pin, CancellationToken cancellation)
    {
        if (await PushedAsync(cancellation) is not { } pushed)
            return Ended();
        if (!(await ChoicesAsync(pushed, cancellation)).Any(choice => choice.RecordId == record && choice.Type.Code == type))
            return await ShowAsync(pushed, StatusCodes.Status404NotFound, "wallet-refused", cancellation);

        var offer = await bus.SendAsync(new RequestOffer(Person.Id, record, type!) { By = Actors.Person }, cancellation);
        if (offer.Refusal is null && !Session.MayTake(offer.Value))
            return await ShowAsync(pushed, StatusCodes.Status403Forbidden, "wallet-by-message", cancellation);

        var grant = offer.Refusal ?? await bus.SendAsync(new RedeemOffer(secrets.Code(offer.Value), offer.Value.NeedsPin ? pin : null, []) { By = Actors.Wallet }, cancellation);
        if (grant.Refusal is { Code: var refused })
            return await ShowAsync(pushed, StatusCodes.Status400BadRequest, refused is RefusalCode.PinRequired or RefusalCode.WrongPin ? "wallet-pin" : "wallet-refused", cancellation);

        var code = new AuthorizationCode(Guid.NewGuid(), grant.Value, pushed.ClientId, pushed.RedirectUri, pushed.Challenge, pushed.ByIdentifier, pushed.Jkt, tokens.In(CodeLifetime));
        return await AnswerAsync(pushed, "code", tokens.Seal(code), cancellation);
    }

    public async Task<IActionResult> OnPostDenyAsync(CancellationToken cancellation) =>
        await PushedAsync(cancellation) is { } pushed ? await AnswerAsync(pushed, "error", "access_denied", cancellation) : Ended();

    private async Task<PushedRequest?> PushedAsync(CancellationToken cancellation) =>
        Request.Query["request_uri"] is [{ } uri] && uri.StartsWith(PushedRequest.UriPrefix, StringComparison.Ordinal)
        && tokens.Open<PushedRequest>(uri[PushedRequest.UriPrefix.Length..]) is { } pushed
        && Request.Query["client_id"] == pushed.ClientId && !await spent.IsSpentAsync(pushed.Id, cancellation)
            ? pushed
            : null;

    private async Task<IEnumerable<Holding>> ChoicesAsync(PushedRequest pushed, CancellationToken cancellation) =>
        (await holdings.OfAsync(Person.Id, cancellation))
            .Where(holding => holding.Obstacle is null && pushed.Types.Contains(holding.Type.Code) && (pushed.OfferId is null || holding.OpenOffer?.Id == pushed.OfferId));

    private async Task<IActionResult> ShowAsync(PushedRequest pushed, int status, string? notice, CancellationToken cancellation)
    {
        var wallet = new Uri(pushed.RedirectUri);
        PageHeaders.AllowFormsTo(Response, wallet);
        Asker = wallet.Scheme is "https" or "http" ? wallet.IdnHost : wallet.Scheme;
        Cards = [.. (await ChoicesAsync(pushed, cancellation)).Take(MaxCards).Select(holding => new Card(holding, Text, clock.GetUtcNow()))];
        return PageWith(status, notice);
    }

    // The request is spent when it is answered, not when the page loads. RFC 9207 adds iss.
    private async Task<IActionResult> AnswerAsync(PushedRequest pushed, string name, string value, CancellationToken cancellation)
    {
        if (!await spent.TrySpendAsync(pushed.Id, pushed.ExpiresAt, cancellation))
            return Ended();

        Response.Headers.Location = QueryHelpers.AddQueryString(pushed.RedirectUri, new Dictionary<string, string?> { [name] = value, ["state"] = pushed.State, ["iss"] = Urls.Issuer });
        return StatusCode(StatusCodes.Status303SeeOther);
    }

    private Microsoft.AspNetCore.Mvc.RazorPages.PageResult Ended() => PageWith(StatusCodes.Status400BadRequest, "wallet-ended");
}
