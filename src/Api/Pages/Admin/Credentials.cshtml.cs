using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class CredentialsPage : ConsolePage
{
    public async Task OnGetAsync(string? state, string? after) => Data = (await QueryAsync(
        $$"""query($state: CredentialState, $after: String, $personal: Boolean!) { credentials(state: $state, first: 25, after: $after) { {{Selections.Credentials}} } }""",
        new { state, after }))["credentials"];
}
