using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class BatchesPage : ConsolePage
{
    public string? Sent(string field) => Request.HasFormContentType ? (string?)Request.Form[field] : null;

    public async Task OnGetAsync(string? after) => Data = await QueryAsync(
        $$"""query($after: String) { batches(first: 25, after: $after) { nodes { {{Selections.Batch}} } {{Selections.More}} } {{Selections.Types}} }""", new { after });

    public async Task<IActionResult> OnPostAsync([FromForm] string? action, string? type, string? program, string? cycle, bool includeHeld)
    {
        if (await CommandAsync("planBatch", new { action, credentialType = type, program, cycle, includeHeld }, "batch { id }") is { } planned)
            return GoTo($"batches/{planned["batch"]["id"]}");

        await OnGetAsync(null);
        return Page();
    }
}
