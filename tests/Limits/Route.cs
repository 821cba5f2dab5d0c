using Issuant.Api.Access;
using Issuant.Tests.Support;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Issuant.Tests.Limits;

/// <summary>One way to call an endpoint, with made-up values for its parameters.</summary>
internal sealed record Route(RouteEndpoint Endpoint, string Method)
{
    public AccessRule Rule => Endpoint.Metadata.GetMetadata<AccessRule>();

    public bool IsPage => Endpoint.Metadata.GetMetadata<PageActionDescriptor>() is not null;

    public string Path => $"/{string.Join('/', Endpoint.RoutePattern.PathSegments.Select(segment => string.Concat(segment.Parts.Select(Spell))))}";

    public static IEnumerable<Route> AllOf(TestIssuer issuer) =>
        from endpoint in issuer.Service<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
        from method in endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET", "POST"]
        select new Route(endpoint, method);

    private static string Spell(RoutePatternPart part) => part switch
    {
        RoutePatternParameterPart { ParameterPolicies: [{ Content: "guid" }] } => $"{Guid.Empty}",
        RoutePatternParameterPart => "x",
        RoutePatternSeparatorPart separator => separator.Content,
        _ => ((RoutePatternLiteralPart)part).Content,
    };
}
