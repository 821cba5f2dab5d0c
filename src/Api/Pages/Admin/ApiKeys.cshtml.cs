using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class ApiKeysPage : ConsolePage
{
    public string? Secret { get; private set; }

    public async Task OnGetAsync(string? after) => Data = (await QueryAsync(
        $$"""query($after: String) { apiKeys(after: $after) { nodes { id actor name role createdAt revokedAt } {{Selections.More}} } }""", new { after }))["apiKeys"];

    public async Task OnPostAsync(string? name, string? role)
    {
        Secret = (await CommandAsync("createApiKey", new { name = name ?? "", role }, "key"))?["key"].Text;
        await OnGetAsync(null);
    }

    public async Task<IActionResult> OnPostRevokeAsync(Guid key, bool confirmed)
    {
        await OnGetAsync(null);
        return Require(confirmed, Unconfirmed) && await CommandAsync("revokeApiKey", new { id = key }) is not null ? GoTo("api-keys?done=revoke-key") : Page();
    }
}
