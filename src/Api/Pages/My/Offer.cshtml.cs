using Issuant.Api.Pages.O;
using Issuant.Api.Portal;
using Issuant.Application.Ledgers;
using Issuant.Application.Offers;
using Issuant.Application.Portal;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.My;

/// <summary>The offer page behind the session, so that a borrowed phone's history keeps no link that works.</summary>
internal sealed class OfferModel(DossierReader reader, OfferSecrets secrets, TimeProvider clock) : PersonPage
{
    public OfferView View { get; private set; } = null!;

    public async Task<IActionResult> OnGetAsync([FromRoute] Guid id)
    {
        var offer = (await reader.ReadAsync(new Locator(OfferId: id))).Found is { } found && found.Owner.Id == Person.Id ? found.File.Offer(id) : null;
        View = new(offer, offer is not null && Session.MayTake(offer) ? secrets.Uri(offer) : null, Text, clock.GetUtcNow());
        return PageWith(View.Status);
    }
}
