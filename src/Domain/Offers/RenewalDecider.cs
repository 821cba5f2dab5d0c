using Issuant.Domain.Issuances;
using Issuant.Domain.Records;
using Issuant.Domain.Types;

namespace Issuant.Domain.Offers;

/// <summary>A wallet with a refresh token gets an offer that is redeemed as it is made.</summary>
internal static class RenewalDecider
{
    public const int MaxRenewalsADay = 10;

    /// <summary>
    /// Counts all that ends a wallet's right to renew: an operator's revocation, a lost phone, an offer that somebody
    /// asked for, and a credential that went elsewhere. It only grows, so a token made at one count is good for as long as the count stands.
    /// </summary>
    public static int Generation(RecordFile file, Offer redeemed)
    {
        Credential[] credentials = [.. file.Credentials.Where(credential => credential.Issuance.Basis.Type == redeemed.Basis.Type)];
        return credentials.Count(credential => credential.Issuance.OfferId != redeemed.Id)
            + credentials.Count(credential => credential.Revocation.RevokedFor is Cause.Operator or Cause.PhoneLost)
            + file.Offers.Count(offer => offer.Basis.Type == redeemed.Basis.Type && offer.CancelledFor is Cause.Operator or Cause.PhoneLost)
            + file.Offers.Count(offer => offer.Basis.Type == redeemed.Basis.Type && offer.Id != redeemed.Id && offer.Origin is OfferOrigin.Operator or OfferOrigin.Person);
    }

    public static Decision Renew(RecordFile file, TypeVersion type, Verdict verdict, Guid offerId, Stamp stamp)
    {
        if ((Barred(file, type, stamp.At) ?? verdict.RefusalToOfferAt(stamp.At)) is { } refusal)
            return refusal;

        if (file.OpenOffer(type.Code, stamp.At) is { Recorded: OfferState.Redeemed, Origin: not OfferOrigin.Refresh })
            return new Refusal(RefusalCode.OfferClosed, "Another wallet is collecting the credential.");

        // Nobody is asked for this PIN, but later offers take their need for one from here.
        var created = OfferDecider.Create(offerId, file.Record, type, verdict, OfferOrigin.Refresh, file.NeedsPin(type.Code), stamp);
        return Decision.Accept([.. OfferDecider.CancelOpen(file, type.Code, Cause.Replaced, stamp), created, new OfferRedeemed(offerId, stamp.At + OfferDecider.TokenLifetime, stamp)]);
    }

    /// <summary>Whether a wallet might yet renew a credential that has ended, so that an operator still has something to stop.</summary>
    public static bool Lingers(RecordFile file, TypeDefinition type, DateTimeOffset now) =>
        type.AllowRefresh && !file.Record.HeldTypes.Contains(type.Code) && file.LiveCredential(type.Code, now) is null
        && file.Credentials.Any(credential => credential.Issuance.Basis.Type == type.Code);

    public static Refusal? Barred(RecordFile file, TypeVersion type, DateTimeOffset now) =>
        !type.Definition.AllowRefresh ? new(RefusalCode.NotEligible, "The type allows no renewal.")
        : file.Offers.Count(offer => offer.Basis.Type == type.Code && offer.Origin is OfferOrigin.Refresh && now - offer.Created.At < TimeSpan.FromDays(1)) >= MaxRenewalsADay
            ? new(RefusalCode.TooManyOffers, $"A wallet may renew {MaxRenewalsADay} times in a day.")
        : Portal.PersonDecider.Barred(file, type.Code, now);
}
