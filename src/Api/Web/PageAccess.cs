using Issuant.Api.Access;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.Web;

/// <summary>On a page's model, says who may open it. A page with none is closed to all.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal abstract class PageAccessAttribute(AccessRule rule) : Attribute
{
    public AccessRule Rule => rule;
}

internal sealed class OpenPageAttribute() : PageAccessAttribute(new(Roles: null));

/// <summary>For whoever is signed in under the cookie scheme, and has one of the roles if any are named.</summary>
internal sealed class SignedInPageAttribute(string scheme, params Role[] roles) : PageAccessAttribute(new(roles is [] ? null : roles, scheme));
