using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class TypePage : ConsolePage
{
    public async Task OnGetAsync(string code, string? after) => Data = await FindAsync("credentialType", "type", $$"""
        query($code: String!, $after: String) {
          credentialType(code: $code) { code name version retiredAt source versions(after: $after) { nodes { number definedAt definedBy } {{Selections.More}} } }
        }
        """, new { code, after });

    public async Task<IActionResult> OnPostAsync(string code, bool confirmed)
    {
        await OnGetAsync(code, null);
        return Require(confirmed, Unconfirmed) && await CommandAsync("retireCredentialType", new { code }) is not null ? GoTo($"types/{Data["code"]}?done=retire") : Page();
    }
}
