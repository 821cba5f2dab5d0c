using System.Security.Claims;
using Issuant.Api.Access;
using Issuant.Api.Web;
using Issuant.Application;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Authentication;

namespace Issuant.Api.ConsolePages;

/// <summary>For staff with one of the roles, or for all staff if none is named.</summary>
internal sealed class StaffPageAttribute(params Role[] roles) : PageAccessAttribute(new(roles is [] ? null : roles, ConsoleServices.Cookie));

internal static class ConsoleServices
{
    public const string Home = "/admin";
    public const string Cookie = "staff";
    public const string Provider = "staff-provider";

    public static void AddConsole(this IServiceCollection services, IConfiguration configuration)
    {
        services.AddSingleton<StaffSessions>();
        var authentication = services.AddAuthentication().AddSessionCookie(Cookie, Home, $"{Home}/sign-in", cookie =>
        {
            // Not sliding: a dashboard that refreshes itself would never be signed out.
            (cookie.ExpireTimeSpan, cookie.SlidingExpiration) = (StaffSessions.Lifetime, false);
            cookie.Events.OnValidatePrincipal = async session =>
            {
                if (!await session.HttpContext.RequestServices.GetRequiredService<StaffSessions>().StillHoldsAsync(session.Principal!))
                    session.RejectPrincipal();
            };
            cookie.Events.OnRedirectToAccessDenied = denied =>
            {
                denied.Response.Redirect($"{PathOf(denied.HttpContext)}/denied");
                return Task.CompletedTask;
            };
        });

        var section = configuration.GetSection("Issuant:Console:Oidc");
        var roles = new RoleClaims(section);
        OpenIdProvider.From(section)?.AddTo(authentication, Provider, Cookie, $"{Home}/callback", $"{Home}/sign-in?problem=provider", oidc =>
        {
            // Some providers put roles in the ID token, and some only in the user info.
            oidc.GetClaimsFromUserInfoEndpoint = true;
            oidc.ClaimActions.MapJsonKey(roles.Claim, roles.Claim);
            oidc.Events.OnTicketReceived = ticket =>
            {
                ticket.Principal = ticket.HttpContext.RequestServices.GetRequiredService<StaffSessions>().FromProvider(ticket.Principal!, roles);
                if (ticket.Principal is null)
                {
                    ticket.Response.Redirect($"{PathOf(ticket.HttpContext)}/sign-in?problem=role");
                    ticket.HandleResponse();
                }

                return Task.CompletedTask;
            };
        });
    }

    public static string PathOf(HttpContext context) => context.RequestServices.GetRequiredService<PublicUrls>().Path + Home;

    public static bool MayRead(this ClaimsPrincipal staff) => staff.Has(nameof(Role.Operator)) || staff.Has(nameof(Role.Auditor));
}
