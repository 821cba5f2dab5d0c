using Issuant.Api.ConsolePages;
using Issuant.Api.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[OpenPage]
internal sealed class SignInPage(StaffSessions sessions, IAuthenticationSchemeProvider schemes, ILogger<SignInPage> logger) : ConsolePage
{
    [BindProperty(SupportsGet = true)]
    public string? ReturnUrl { get; set; }

    public bool HasProvider { get; private set; }

    // Only into the console, so that a link to this page cannot send anyone elsewhere.
    private string? Destination => Url.IsLocalUrl(ReturnUrl) && ReturnUrl.All(char.IsAscii) && ReturnUrl.StartsWith($"{ConsoleServices.PathOf(HttpContext)}/", StringComparison.Ordinal) ? ReturnUrl : null;

    public async Task<IActionResult> OnGetAsync(string? problem)
    {
        HasProvider = await schemes.GetSchemeAsync(ConsoleServices.Provider) is not null;
        if (problem is not null)
            Refuse(problem is "role" ? "Your account has no role in Issuant. Ask an administrator for one." : "Signing in with your work account did not succeed. Try again.");
        return Page();
    }

    public async Task<IActionResult> OnGetProviderAsync()
    {
        try
        {
            await HttpContext.ChallengeAsync(ConsoleServices.Provider, new() { RedirectUri = Destination ?? ConsoleServices.PathOf(HttpContext) });
            return new EmptyResult();
        }
        catch (InvalidOperationException unreachable)
        {
            logger.SignInFailed(ConsoleServices.Provider, unreachable.GetBaseException().Message);
            return GoTo("sign-in?problem=provider");
        }
    }

    public async Task<IActionResult> OnPostAsync(string? key)
    {
        if (await sessions.FromKeyAsync(key?.Trim() ?? "") is not { } staff)
        {
            Refuse("That key is unknown or revoked.");
            return await OnGetAsync(null);
        }

        await HttpContext.SignInAsync(ConsoleServices.Cookie, staff);
        return Redirect(Destination ?? ConsoleServices.PathOf(HttpContext));
    }
}
