using System.Security.Claims;
using HotChocolate.Authorization;
using HotChocolate.Resolvers;
using Issuant.Api.Access;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.GraphQL;

/// <summary>Commands, and anything that is personal or redeems.</summary>
internal sealed class OperatorsAttribute : AuthorizeAttribute
{
    public OperatorsAttribute() => Roles = [nameof(Role.Operator)];
}

/// <summary>What an auditor may see too.</summary>
internal sealed class OperatorsAndAuditorsAttribute : AuthorizeAttribute
{
    public OperatorsAndAuditorsAttribute() => Roles = [nameof(Role.Operator), nameof(Role.Auditor)];
}

internal sealed class AdminsAttribute : AuthorizeAttribute
{
    public AdminsAttribute() => Roles = [nameof(Role.Admin)];
}

internal sealed class RoleCheck : IAuthorizationHandler
{
    public ValueTask<AuthorizeResult> AuthorizeAsync(IMiddlewareContext context, AuthorizeDirective directive, CancellationToken cancellationToken = default) =>
        Check(context.ContextData, [directive]);

    public ValueTask<AuthorizeResult> AuthorizeAsync(AuthorizationContext context, IReadOnlyList<AuthorizeDirective> directives, CancellationToken cancellationToken = default) =>
        Check(context.ContextData, directives);

    private static ValueTask<AuthorizeResult> Check(IDictionary<string, object?> request, IReadOnlyList<AuthorizeDirective> rules) => ValueTask.FromResult(
        request.TryGetValue(nameof(ClaimsPrincipal), out var found) && found is ClaimsPrincipal caller && rules.All(rule => rule.Roles?.Any(caller.Has) is true)
            ? AuthorizeResult.Allowed
            : AuthorizeResult.NotAllowed);
}
