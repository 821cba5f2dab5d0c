using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator)]
internal sealed class ErasePage : ConsolePage
{
    [BindProperty]
    public string? Reason { get; set; }

    public async Task OnGetAsync(Guid id)
    {
        Data = await FindAsync("walletByPseudonym", "person", "query($id: ID!) { walletByPseudonym(pseudonym: $id) { pseudonym subjectId name } }", new { id });
        if (!Data["subjectId"].Exists)
            throw new ProblemException(new(StatusCodes.Status410Gone, "This person is already erased", "Only their history is left, under a pseudonym."));
    }

    public async Task<IActionResult> OnPostAsync(Guid id, string? confirm)
    {
        await OnGetAsync(id);
        var subjectId = Data["subjectId"].Text;
        return Require(Reason is not null, "Give a reason.")
            && Require(confirm?.Trim() == subjectId, "What you typed is not this person's registry id.")
            && await CommandAsync("eraseSubject", new { subjectId, Reason }) is not null
            ? GoTo($"people/{id}?done=erase")
            : Page();
    }
}
