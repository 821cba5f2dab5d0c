using Issuant.Api.Portal;
using Issuant.Application.Portal;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.My;

internal sealed class SignOutModel(PortalSessions sessions) : PersonPage
{
    public IActionResult OnGet() => Redirect(Href(PortalPaths.Credentials) + Request.QueryString);

    public async Task<IActionResult> OnPostAsync()
    {
        await sessions.EndAsync(Session.Id, CancellationToken.None);
        await HttpContext.SignOutAsync(PersonCookie.Scheme);
        return Redirect($"{Href(PortalPaths.SignIn)}?notice=signed-out");
    }
}
