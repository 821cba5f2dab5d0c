using Issuant.Api.Access;
using Issuant.Api.ConsolePages;
using Issuant.Api.Web;

namespace Issuant.Api.Limits;

/// <summary>What a request is to the limits. It follows from the route's access rule, so a new route needs no listing.</summary>
internal static class Traffic
{
    /// <summary>Whether its route asks for no role. An address that is no route counts too.</summary>
    public static bool IsPublic(this HttpContext context) => Rule(context)?.Roles is null;

    /// <summary>The console's front page and its sign-in ask for no role, and staff need them all the same.</summary>
    public static bool IsForStaff(this HttpContext context) => !context.IsPublic() || context.Request.Path.StartsWithSegments(ConsoleServices.Home);

    /// <summary>A form that anyone may post is a step of signing in.</summary>
    public static bool IsSignIn(this HttpContext context) => IsOpenPost(context) && PageHeaders.IsPage(context);

    /// <summary>Whatever else anyone may post is a step of OAuth, OpenID4VCI or OpenID4VP.</summary>
    public static bool IsProtocolStep(this HttpContext context) => IsOpenPost(context) && !PageHeaders.IsPage(context);

    private static bool IsOpenPost(HttpContext context) => HttpMethods.IsPost(context.Request.Method) && Rule(context) is { Roles: null, Scheme: null };

    private static AccessRule? Rule(HttpContext context) => context.GetEndpoint()?.Metadata.GetMetadata<AccessRule>();
}
