using Issuant.Api.Portal;
using Issuant.Application.Portal;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.My;

/// <summary>Opening a registry's link only shows a button, so that a messaging app's preview does not spend it.</summary>
internal sealed class LinkModel(PortalSessions sessions) : SignInPage
{
    public bool IsOpen { get; private set; }

    public async Task<IActionResult> OnGetAsync([FromRoute] string link, CancellationToken cancellation) =>
        (IsOpen = await sessions.IsOpenLinkAsync(link, cancellation)) ? Page() : PageWith(StatusCodes.Status410Gone);

    public async Task<IActionResult> OnPostAsync([FromRoute] string link, CancellationToken cancellation) =>
        await sessions.StartByLinkAsync(link, cancellation) is { } token
            ? await EnterAsync(token, ReturnUrl ?? Request.Cookies[ReturnCookie])
            : PageWith(StatusCodes.Status410Gone);
}
