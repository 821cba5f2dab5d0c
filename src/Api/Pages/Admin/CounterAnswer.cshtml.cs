using System.Globalization;
using Issuant.Api.Access;
using Issuant.Api.ConsolePages;
using Issuant.Application.Catalogues;
using Issuant.Application.Presentations;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Types;
using Issuant.Formats.Verification;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Verifier)]
internal sealed class CounterAnswerPage(
    RequestStore store, PresentationDesk desk, CatalogueCache catalogue, Days days, TimeProvider clock) : ConsolePage
{
    /// <summary>Null once it is deleted, and for anyone but its asker.</summary>
    public PresentationRequest? Asked { get; private set; }

    public RequestState? State => Asked?.StateAt(clock.GetUtcNow());

    public string Link => desk.Uri(Asked!);

    public string TypeName => CounterPage.NameOf(Type);

    public ClaimLabels Labels => new(Type.Current.Definition);

    /// <summary>The claims that mean something to a person, those asked for first.</summary>
    public IEnumerable<(string Label, IEnumerable<(string Part, string Text)> Values)> Shown => Asked!.Finding!.Claims!
        .Where(claim => claim.Key is not ("iss" or "vct" or "iat" or "nbf" or "exp"))
        .OrderByDescending(claim => Asked.Claims.Any(path => ClaimLabels.IsWithin(path, claim.Key)))
        .Select(claim => (Labels.Of(claim.Key), Node.Parse(claim.Value?.ToJsonString() ?? "null").Leaves()));

    private CredentialType Type => catalogue.Latest.Types[Asked!.CredentialType];

    public static string Reason(Rejection error) => error switch
    {
        Rejection.Revoked => "The issuer has revoked this credential.",
        Rejection.Suspended => "The issuer has suspended this credential for now.",
        Rejection.Expired => "This credential has expired.",
        Rejection.NotYetValid => "This credential cannot be used yet.",
        Rejection.KeyCompromised => "This credential must be replaced. The person can ask the issuer for a new one.",
        Rejection.Declined => "The person declined, or their wallet has no such credential.",
        Rejection.ClaimMissing => "The wallet did not show all that you asked for.",
        Rejection.WrongCredentialType or Rejection.UnsupportedFormat => "The wallet showed another kind of credential.",
        Rejection.UntrustedIssuer => "This credential is from another issuer.",
        Rejection.StaleKeyBinding => "The phone's clock may be wrong. Ask the person to set it, and try again.",
        Rejection.WrongNonce or Rejection.WrongAudience => "The wallet's answer was not made for this QR code.",
        Rejection.WrongHolderKey or Rejection.KeyBindingRequired or Rejection.NoHolderKey => "Nothing shows that this credential belongs to this wallet.",
        _ => "This credential could not be confirmed as genuine.",
    };

    /// <summary>The day, and the time too unless it is the start of that day.</summary>
    public string When(DateTimeOffset moment)
    {
        var local = TimeZoneInfo.ConvertTime(moment, days.Zone);
        var day = local.ToString("d MMMM yyyy", CultureInfo.InvariantCulture);
        if (moment == days.StartOf(days.DayOf(moment)))
            return day;

        return $"{day} at {local.ToString("HH:mm", CultureInfo.InvariantCulture)} ({days.Zone.Id})";
    }

    public async Task<IActionResult> OnGetAsync([FromRoute] Guid id)
    {
        Asked = await store.FindAsync(id, User.Actor(), HttpContext.RequestAborted);
        return Page();
    }
}
