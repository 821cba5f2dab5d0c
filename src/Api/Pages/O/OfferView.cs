using Issuant.Api.Portal;
using Issuant.Domain.Offers;

namespace Issuant.Api.Pages.O;

/// <summary>All that an offer page may show. It names no person, programme or type, and never the PIN.</summary>
/// <param name="WalletUri">Null where the reader must take it from their message.</param>
internal sealed record OfferView(Offer? Offer, string? WalletUri, Wording Text, DateTimeOffset Now)
{
    public string State => Offer?.StateAt(Now) switch
    {
        null => "unknown",
        OfferState.Pending => WalletUri is null ? "sent" : "open",
        OfferState.Redeemed => Offer.CredentialId is null ? "collecting" : "used",
        OfferState.Locked => "locked",
        _ => "ended",
    };

    public bool IsOpen => State is "open";

    public string Title => Text[$"offer.{State}"];

    // Some messaging apps' browsers put their own page in place of an error's, so an offer that is over is still a 200.
    public int Status => Offer is null ? StatusCodes.Status404NotFound : StatusCodes.Status200OK;
}
