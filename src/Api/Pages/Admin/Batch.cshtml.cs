using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class BatchPage : ConsolePage
{
    [BindProperty]
    public string? Reason { get; set; }

    public async Task OnGetAsync(Guid id) => Data = await FindAsync("batch", "batch", $$"""query($id: ID!) { batch(id: $id) { {{Selections.Batch}} } }""", new { id });

    public async Task<IActionResult> OnPostRunAsync(Guid id, bool confirmed)
    {
        await OnGetAsync(id);
        return Require(Reason is not null || !Data["action"].Is("REVOKE"), "Give a reason.") && Require(confirmed, Unconfirmed) && await CommandAsync("runBatch", new { id, Reason }) is not null
            ? GoTo($"batches/{id}")
            : Page();
    }

    public async Task<IActionResult> OnPostCancelAsync(Guid id)
    {
        await OnGetAsync(id);
        return await CommandAsync("cancelBatch", new { id }) is not null ? GoTo($"batches/{id}") : Page();
    }
}
