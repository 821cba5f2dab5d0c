using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

/// <summary>It does not refresh itself, so that no row moves under a finger.</summary>
[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class ApprovalsPage : ConsolePage
{
    public async Task OnGetAsync(string? after) => Data = (await QueryAsync(
        $$"""query($after: String, $personal: Boolean!) { awaitingApproval(first: 25, after: $after) { {{Selections.Offers}} } }""", new { after }))["awaitingApproval"];

    public Task<IActionResult> OnPostApproveAsync(Guid offer) => DecideAsync("approve", offer);

    public Task<IActionResult> OnPostRejectAsync(Guid offer) => DecideAsync("reject", offer);

    private async Task<IActionResult> DecideAsync(string decision, Guid offerId)
    {
        if (await CommandAsync($"{decision}Issuance", new { offerId }) is not null)
            return GoTo($"approvals?done={decision}");

        await OnGetAsync(null);
        return Page();
    }
}
