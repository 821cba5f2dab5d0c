using Issuant.Api.ConsolePages;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage]
internal sealed class AccountPage : ConsolePage
{
    public IActionResult OnGet() => Page();

    public async Task<IActionResult> OnPostAsync()
    {
        await HttpContext.SignOutAsync(ConsoleServices.Cookie);
        return GoTo("sign-in");
    }
}
