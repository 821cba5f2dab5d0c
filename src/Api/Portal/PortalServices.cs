using Issuant.Api.Web;
using Issuant.Application;
using Issuant.Application.Portal;
using Microsoft.AspNetCore.Authentication;

namespace Issuant.Api.Portal;

internal static class PortalServices
{
    public const string ProviderScheme = "person-provider";

    public static void AddPortal(this IServiceCollection services, PortalSettings settings)
    {
        services.AddSingleton(settings).AddSingleton(settings.Texts);
        services.AddSingleton<PortalSessions>().AddSingleton<SignInCodes>().AddSingleton<Holdings>();

        var authentication = services.AddAuthentication().AddSessionCookie(PersonCookie.Scheme, "/", PortalPaths.SignIn, cookie =>
        {
            (cookie.ExpireTimeSpan, cookie.SlidingExpiration, cookie.ReturnUrlParameter) = (PortalSessions.Lifetime, false, "returnUrl");
            cookie.Events.OnValidatePrincipal = PersonCookie.ValidateAsync;
        });
        settings.Provider?.AddTo(authentication, ProviderScheme, PersonCookie.Scheme, PortalPaths.ProviderCallback, PortalPaths.SignIn, provider =>
        {
            // Phones are shared, and the provider may still remember the last person.
            provider.Prompt = "login";
            var reportFailure = provider.Events.OnRemoteFailure;
            provider.Events.OnRemoteFailure = async failure =>
            {
                await reportFailure(failure);
                BackToSignIn(failure.HttpContext, "provider-failed", failure.Properties?.RedirectUri);
            };
            provider.Events.OnTicketReceived = ticket => StartSessionAsync(ticket, settings.IdClaim);
        });
    }

    private static async Task StartSessionAsync(TicketReceivedContext ticket, string idClaim)
    {
        var context = ticket.HttpContext;
        if (ticket.Principal?.FindAll(idClaim).ToArray() is [var id]
            && await context.RequestServices.GetRequiredService<PortalSessions>().StartAsync(id.Value, SignInWay.Provider, context.RequestAborted) is { } token)
        {
            (ticket.Principal, ticket.Properties) = (PersonCookie.Holding(token), new());
            return;
        }

        BackToSignIn(context, "not-registered", ticket.ReturnUri);
        ticket.HandleResponse();
    }

    // Another way in should still end where the person was going.
    private static void BackToSignIn(HttpContext context, string notice, string? returnUrl) => context.Response.Redirect(
        context.RequestServices.GetRequiredService<PublicUrls>().Path + PortalPaths.SignIn + QueryString.Create("notice", notice).Add("returnUrl", returnUrl ?? ""));
}
