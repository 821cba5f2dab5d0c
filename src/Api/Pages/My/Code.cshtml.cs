using Issuant.Api.Portal;
using Issuant.Application.Portal;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.My;

internal sealed class CodeModel(SignInCodes codes) : SignInPage
{
    private Guid? Applicant => Guid.TryParse(Request.Cookies[ApplicantCookie], out var applicant) ? applicant : null;

    public IActionResult OnGet() => Applicant is null ? Redirect(HrefAndReturn(PortalPaths.SignIn)) : Page();

    public async Task<IActionResult> OnPostAsync([FromForm] string? code, CancellationToken cancellation) =>
        Applicant is { } applicant && await codes.TryAsync(applicant, code ?? "", cancellation) is { } token
            ? await EnterAsync(token, ReturnUrl)
            : PageWith(StatusCodes.Status400BadRequest, "wrong-code");
}
