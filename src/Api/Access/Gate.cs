using System.Security.Claims;
using Issuant.Api.Http;
using Issuant.Application.Access;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Authentication;

namespace Issuant.Api.Access;

/// <param name="Roles">Null where anyone may call. <see cref="Role.Admin"/> always may.</param>
/// <param name="Scheme">The cookie that a page needs, in place of an API key.</param>
internal sealed record AccessRule(IReadOnlyList<Role>? Roles, string? Scheme = null);

internal static class AccessRules
{
    public static T AllowAnyone<T>(this T route) where T : IEndpointConventionBuilder => route.WithMetadata(new AccessRule(Roles: null));

    public static T AllowAnyKey<T>(this T route) where T : IEndpointConventionBuilder => route.Allow(Enum.GetValues<Role>());

    public static T Allow<T>(this T route, params Role[] roles) where T : IEndpointConventionBuilder => route.WithMetadata(new AccessRule(roles));

    public static string Actor(this ClaimsPrincipal caller) => caller.Identity?.Name ?? throw new InvalidOperationException("The caller is not known.");

    public static bool Has(this ClaimsPrincipal caller, string role) => caller.IsInRole(role) || caller.IsInRole(nameof(Role.Admin));

    public static string? BearerToken(this HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase) ? header[7..].Trim() : null;
}

/// <summary>Checks the caller's API key or cookie against the route's rule. A route with no rule is closed to all.</summary>
internal sealed class Gate(RequestDelegate next, ApiKeys keys)
{
    public async Task InvokeAsync(HttpContext context)
    {
        // Anything but a route is the framework's own 404 or 405.
        var refusal = context.GetEndpoint() is RouteEndpoint route ? await CheckAsync(context, route.Metadata.GetMetadata<AccessRule>()) : null;
        await (refusal?.ExecuteAsync(context) ?? next(context));
    }

    private static async Task<IResult?> CheckCookieAsync(HttpContext context, string scheme, IReadOnlyList<Role>? roles)
    {
        if ((await context.AuthenticateAsync(scheme)).Principal is not { } user)
            return Results.Challenge(authenticationSchemes: [scheme]);

        context.User = user;
        return roles is null || roles.Any(role => user.Has(role.ToString())) ? null : Results.Forbid(authenticationSchemes: [scheme]);
    }

    private async ValueTask<IResult?> CheckAsync(HttpContext context, AccessRule? rule)
    {
        if (rule is null)
            return Problems.Of(StatusCodes.Status403Forbidden, "This route has no access rule.");
        if (rule.Scheme is { } scheme)
            return await CheckCookieAsync(context, scheme, rule.Roles);
        if (rule.Roles is null)
            return null;

        if (context.Request.BearerToken() is not { } key || await keys.IdentifyAsync(key) is not { } caller)
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
            return Problems.Of(StatusCodes.Status401Unauthorized, "Send a valid API key as \"Authorization: Bearer <key>\".");
        }

        context.User = new(new ClaimsIdentity([new(ClaimTypes.Name, caller.Actor), new(ClaimTypes.Role, caller.Role.ToString())], "ApiKey"));
        context.Response.Headers.CacheControl = "no-store";
        return caller.Role is Role.Admin || rule.Roles.Contains(caller.Role)
            ? null
            : Problems.Of(StatusCodes.Status403Forbidden, $"This needs the role {string.Join(" or ", rule.Roles.DefaultIfEmpty(Role.Admin)).ToUpperInvariant()}.");
    }
}
