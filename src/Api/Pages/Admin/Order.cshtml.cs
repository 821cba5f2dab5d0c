using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator)]
internal sealed class OrderPage : ConsolePage
{
    public static readonly Dictionary<string, string> Effects = new()
    {
        ["suspend"] = "Verifiers will refuse it until an operator reinstates it.",
        ["reinstate"] = "Verifiers will accept it again, unless its record also suspends it.",
        ["revoke"] = "This cannot be undone. The person gets no new credential of this type until an operator offers one.",
    };

    [FromRoute]
    public string Order { get; set; } = "";

    [BindProperty]
    public string? Reason { get; set; }

    public async Task OnGetAsync(Guid id) => Data = Effects.ContainsKey(Order)
        ? await FindAsync("credential", "credential", $$"""query($id: ID!, $personal: Boolean!) { credential(id: $id) { id state credentialType {{Selections.Owner}} } }""", new { id })
        : throw new ProblemException(Problem.Missing("page"));

    public async Task<IActionResult> OnPostAsync(Guid id, bool confirmed)
    {
        await OnGetAsync(id);
        return Require(Reason is not null, "Give a reason.") && Require(confirmed, Unconfirmed) && await CommandAsync($"{Order}Credential", new { credentialId = id, Reason }) is not null
            ? GoTo($"credentials/{id}?done={Order}")
            : Page();
    }
}
