using System.Security.Claims;
using Issuant.Application.Portal;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;

namespace Issuant.Api.Portal;

/// <summary>Holds only a session's token. Every request looks the session up, so one that has ended is over on every node.</summary>
internal static class PersonCookie
{
    public const string Scheme = "person";
    private const string TokenClaim = "session";

    public static ClaimsPrincipal Holding(string token) => new(new ClaimsIdentity([new(TokenClaim, token)], Scheme));

    /// <summary>The session of whoever is signed in to the portal, for any page or route.</summary>
    public static async Task<PortalSession?> PortalSessionAsync(this HttpContext context)
    {
        await context.AuthenticateAsync(Scheme);
        return context.Features.Get<PortalSession>();
    }

    public static async Task ValidateAsync(CookieValidatePrincipalContext cookie)
    {
        var context = cookie.HttpContext;
        if (cookie.Principal?.FindFirstValue(TokenClaim) is { } token
            && await context.RequestServices.GetRequiredService<PortalSessions>().FindAsync(token, context.RequestAborted) is { } session)
            context.Features.Set(session);
        else
            cookie.RejectPrincipal();
    }
}
