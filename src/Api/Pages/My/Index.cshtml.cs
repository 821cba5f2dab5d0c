using Issuant.Api.Portal;
using Issuant.Api.Web;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.My;

/// <summary>The address that is short enough to say aloud.</summary>
[OpenPage]
internal sealed class IndexModel : PublicPage
{
    public IActionResult OnGet() => Redirect(Href(PortalPaths.Credentials));
}
