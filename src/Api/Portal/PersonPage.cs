using Issuant.Api.Web;
using Issuant.Application.People;
using Issuant.Application.Portal;
using Microsoft.AspNetCore.Http.Features;

namespace Issuant.Api.Portal;

/// <summary>A page for a signed-in person. Anyone else is sent to sign in, and then brought back to the same address.</summary>
[SignedInPage(PersonCookie.Scheme)]
internal abstract class PersonPage : PublicPage
{
    public PortalSession Session => HttpContext.Features.GetRequiredFeature<PortalSession>();

    public Person Person => Session.Person;
}
