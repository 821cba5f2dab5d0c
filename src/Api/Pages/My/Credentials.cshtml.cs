using Issuant.Api.Portal;
using Issuant.Application.Commands;
using Issuant.Application.Portal;
using Issuant.Domain;
using Issuant.Formats;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.My;

internal sealed class CredentialsModel(Holdings holdings, CommandBus bus, TimeProvider clock) : PersonPage
{
    public const int PageSize = 10;

    public Card[] Cards { get; private set; } = [];

    public int PageNumber { get; private set; }

    public bool HasMore { get; private set; }

    public string? Name => Card.Short(Person.Profile().Text("name"));

    public bool HasLostNumber => Person.HasLostNumber();

    public Task OnGetAsync([FromQuery] int p, CancellationToken cancellation) => LoadAsync(p, cancellation);

    public async Task<IActionResult> OnPostAsync([FromForm] Guid record, [FromForm] string? type, CancellationToken cancellation)
    {
        var outcome = await bus.SendAsync(new RequestOffer(Person.Id, record, type ?? "") { By = Actors.Person }, cancellation);
        if (outcome.Refusal is not { } refusal)
            return Redirect($"{Href(PortalPaths.Offers)}/{outcome.Value.Id}");

        await LoadAsync(1, cancellation);
        return refusal.Code switch
        {
            RefusalCode.NotFound => PageWith(StatusCodes.Status404NotFound, "no-card"),
            RefusalCode.TooManyOffers => PageWith(StatusCodes.Status429TooManyRequests, "too-many-offers"),
            _ => PageWith(StatusCodes.Status409Conflict, "not-now"),
        };
    }

    public async Task<IActionResult> OnPostRegainAsync(CancellationToken cancellation)
    {
        await bus.SendAsync(new RegainNumber(Person.Id) { By = Actors.Person }, cancellation);
        return Redirect($"{Href(PortalPaths.Credentials)}?notice=number-regained");
    }

    private async Task LoadAsync(int page, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var pages = (await holdings.OfAsync(Person.Id, cancellation)).Select(holding => new Card(holding, Text, now)).OrderBy(card => card.Rank).Chunk(PageSize).ToArray();
        PageNumber = Math.Clamp(page, 1, Math.Max(1, pages.Length));
        (Cards, HasMore) = (pages.ElementAtOrDefault(PageNumber - 1) ?? [], PageNumber < pages.Length);
    }
}
