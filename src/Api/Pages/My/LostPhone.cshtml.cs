using Issuant.Api.Portal;
using Issuant.Application.Commands;
using Issuant.Application.Portal;
using Issuant.Domain;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.My;

internal sealed class LostPhoneModel(CommandBus bus) : PersonPage
{
    public IActionResult OnGet() => Page();

    public async Task<IActionResult> OnPostAsync([FromForm] string? number)
    {
        if (number is not ("kept" or "lost"))
            return PageWith(StatusCodes.Status400BadRequest, "no-choice");

        // A dropped connection must not leave some of the credentials valid.
        var outcome = await bus.SendAsync(new ReportLostPhone(Person.Id, Session.Id, NumberLost: number is "lost") { By = Actors.Person }, CancellationToken.None);
        return Redirect(Href(outcome.Refusal is null ? $"{PortalPaths.Credentials}?notice=phone-lost" : PortalPaths.SignIn));
    }
}
