using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class TypesPage : ConsolePage
{
    public async Task OnGetAsync(string? after) => Data = (await QueryAsync(
        $$"""query($after: String) { credentialTypes(after: $after) { nodes { code name sourceModel version validityDays autoOffer retiredAt } {{Selections.More}} } }""",
        new { after }))["credentialTypes"];
}
