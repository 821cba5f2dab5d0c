using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class OffersPage : ConsolePage
{
    public async Task OnGetAsync(string? state, string? after) => Data = (await QueryAsync(
        $$"""query($state: OfferState, $after: String, $personal: Boolean!) { offers(state: $state, first: 25, after: $after) { {{Selections.Offers}} } }""",
        new { state, after }))["offers"];
}
