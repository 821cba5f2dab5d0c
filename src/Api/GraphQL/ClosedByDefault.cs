using HotChocolate.Authorization;
using HotChocolate.Configuration;
using HotChocolate.Types.Descriptors.Configurations;

namespace Issuant.Api.GraphQL;

/// <summary>Any key reaches the route, so a root field with no rule of its own is closed to all.</summary>
internal sealed class ClosedByDefault : TypeInterceptor
{
    public override void OnBeforeCompleteType(ITypeCompletionContext completionContext, TypeSystemConfiguration configuration)
    {
        if (configuration is not ObjectTypeConfiguration { Name: OperationTypeNames.Query or OperationTypeNames.Mutation or OperationTypeNames.Subscription } root)
            return;

        foreach (var field in root.Fields.Where(field => !field.IsIntrospectionField && !field.Directives.Any(directive => directive.Value is AuthorizeDirective)))
            field.MiddlewareConfigurations.Insert(0, new(_ => _ => throw Connections.Refuse(ErrorCodes.Authentication.NotAuthorized, "This field has no access rule.")));
    }
}
