using Issuant.Api.Portal;
using Issuant.Api.Web;
using Issuant.Application.Deliveries;
using Issuant.Application.Portal;
using Issuant.Application.Records;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.My;

internal sealed class SignInModel(SignInCodes codes, Messenger messenger, PortalSettings settings, ILogger<SignInModel> logger) : SignInPage
{
    public const int MaxIdLength = RecordReader.MaxKeyLength;

    public bool SendsCodes => messenger.CanSendSignInCodes;

    public bool OffersEmail => messenger.HasChoiceOfChannel;

    public bool HasProvider => settings.Provider is not null;

    public string ProviderHref => HrefWith("handler", "provider");

    public void OnGet() => SetCookie(ReturnCookie, ReturnUrl ?? "", PortalPaths.Link, ReturnUrl is null ? TimeSpan.Zero : Patience);

    public async Task<IActionResult> OnPostAsync([FromForm] string? id, [FromForm] string? by, CancellationToken cancellation)
    {
        if (id?.Trim() is not { Length: > 0 and <= MaxIdLength } typed)
            return PageWith(StatusCodes.Status400BadRequest, "no-id");

        // Keyboards for Arabic give their own digits, where registries have ASCII ones.
        var registryId = string.Concat(typed.Select(character => char.IsDigit(character) ? (char)('0' + char.GetNumericValue(character)) : character));
        if (!await codes.SendAsync(registryId, byEmail: by is "email", cancellation))
            return PageWith(StatusCodes.Status429TooManyRequests, "too-many-codes");

        SetCookie(ApplicantCookie, codes.Applicant(registryId).ToString(), PortalPaths.Code, Patience);
        return Redirect(HrefAndReturn(PortalPaths.Code));
    }

    public async Task<IActionResult> OnGetProviderAsync()
    {
        if (!HasProvider)
            return Redirect(HrefAndReturn(PortalPaths.SignIn));

        try
        {
            await HttpContext.ChallengeAsync(PortalServices.ProviderScheme, new() { RedirectUri = ReturnUrl ?? Href(PortalPaths.Credentials) });
            return new EmptyResult();
        }
        catch (Exception fault) when (fault is InvalidOperationException or HttpRequestException or Microsoft.IdentityModel.Protocols.OpenIdConnect.OpenIdConnectProtocolException)
        {
            logger.SignInFailed(PortalServices.ProviderScheme, fault.GetBaseException().GetType().Name);
            return PageWith(StatusCodes.Status502BadGateway, "provider-failed");
        }
    }
}
