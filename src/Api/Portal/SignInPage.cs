using Issuant.Api.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Portal;

/// <summary>A step of signing in.</summary>
[OpenPage]
internal abstract class SignInPage : PublicPage
{
    /// <summary>Names the id that was typed, for the form that takes its code.</summary>
    protected const string ApplicantCookie = "issuant.applicant";

    /// <summary>A registry's link knows nothing of the page that sent the person to sign in, so the browser remembers it.</summary>
    protected const string ReturnCookie = "issuant.return";

    protected static readonly TimeSpan Patience = TimeSpan.FromMinutes(15);

    public string? ReturnUrl => Request.Query["returnUrl"] is [var url] && Urls.IsLocal(url) ? url : null;

    public string HrefAndReturn(string path) => Href(path) + (ReturnUrl is { } url ? QueryString.Create("returnUrl", url) : QueryString.Empty);

    protected async Task<IActionResult> EnterAsync(string token, string? returnUrl)
    {
        await HttpContext.SignInAsync(PersonCookie.Scheme, PersonCookie.Holding(token));
        SetCookie(ApplicantCookie, "", PortalPaths.Code, TimeSpan.Zero);
        SetCookie(ReturnCookie, "", PortalPaths.Link, TimeSpan.Zero);
        return Redirect(Urls.IsLocal(returnUrl) ? returnUrl : Href(PortalPaths.Credentials));
    }
}
