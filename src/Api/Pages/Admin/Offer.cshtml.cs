using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class OfferPage : ConsolePage
{
    [BindProperty(SupportsGet = true)]
    public bool Wizard { get; set; }

    /// <summary>Whether any channel that reaches people is set up.</summary>
    public bool CanSend { get; private set; }

    public async Task OnGetAsync(Guid id, string? after)
    {
        Data = await FindAsync("offer", "offer", $$"""
            query($id: ID!, $asOf: DateTime, $after: String, $personal: Boolean!) {
              offer(id: $id, asOf: $asOf) {
                id state credentialType expiresAt cause uri @include(if: $personal) txCode @include(if: $personal) {{Selections.Owner}}
                staffMustHandOverPin deliveries { {{Selections.Delivery}} }
                awaitsApproval credential { id walletReport }
                history(after: $after) { {{Selections.Events}} }
              }
            }
            """, new { id, asOf = AsOfTime, after });
        CanSend = (await QueryAsync("{ deliveryChannels }"))["deliveryChannels"].Items.Any(channel => !channel.Is("WEBHOOK"));
    }

    public async Task<IActionResult> OnPostAsync(Guid id)
    {
        await OnGetAsync(id, null);
        return await CommandAsync("resendOffer", new { offerId = id }) is not null ? GoTo($"offers/{id}?done=resend") : Page();
    }
}
