using Issuant.Api.Portal;
using Issuant.Api.Web;
using Issuant.Application.Ledgers;
using Issuant.Application.Offers;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.O;

/// <summary>Where a message's link leads. It only reads, so a link preview spends nothing.</summary>
[OpenPage]
internal sealed class IndexModel(DossierReader reader, OfferSecrets secrets, TimeProvider clock) : PublicPage
{
    public OfferView View { get; private set; } = null!;

    public async Task<IActionResult> OnGetAsync([FromRoute] string link)
    {
        var id = secrets.OfferOfLink(link);
        var found = id is null ? null : (await reader.ReadAsync(new Locator(OfferId: id))).Found;
        var offer = found?.File.Offer(id.GetValueOrDefault());
        SpeakTo(found?.Owner);
        View = new(offer, offer is null ? null : secrets.Uri(offer), Text, clock.GetUtcNow());
        return PageWith(View.Status);
    }
}
