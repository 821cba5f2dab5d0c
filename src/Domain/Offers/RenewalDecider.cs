using Issuant.Domain.Issuances;
using Issuant.Domain.Records;
using Issuant.Domain.Types;

namespace Issuant.Domain.Offers;

/// <summary>A wallet with a refresh token gets an offer that is redeemed as it is made.</summary>
internal static class RenewalDecider
{
    public const int MaxRenewalsADay = 10;

    /// <summary>
    /// Counts all that ends a wallet's right to renew: an operator's revocation, a lost phone, and a credential that
    /// went elsewhere. It only grows, so a token made at one count is good for as long as the count stands.
    /// </summary>
    public static int Generation(RecordFile file, Offer redeemed)
    {
        Credential[] credentials = [.. file.Credentials.Where(credential => credential.Issuance.Basis.Type == redeemed.Basis.Type)];
        return credentials.Count(credential => credential.Issuance.OfferId != redeemed.Id)
            + credentials.Count(credential => credential.Revocation.RevokedFor is Cause.Operator or Cause.PhoneLost)
            + file.Offers.Count(offer => offer.Basis.Type == redeemed.Basis.Type && offer.CancelledFor is Cause.Operator or Cause.PhoneLost);
    }

    public static Decision Renew(RecordFile file, TypeVersion type, Verdict verdict, Guid offerId, Stamp stamp)
    {
        if ((Barred(file, type, stamp.At) ?? verdict.RefusalAt(stamp.At)) is { } refusal)
            return refusal;

        // An offer that somebody asked for may be meant for another phone, and the old one must not take its place.
        if (file.OpenOffer(type.Code, stamp.At) is { Origin: OfferOrigin.Operator or OfferOrigin.Person })
            return new Refusal(RefusalCode.OfferClosed, "The credential is on offer to another wallet.");

        var created = OfferDecider.Create(offerId, file.Record, type, verdict, OfferOrigin.Refresh, needsPin: false, stamp);
        return Decision.Accept([.. OfferDecider.CancelOpen(file, type.Code, Cause.Replaced, stamp), created, new OfferRedeemed(offerId, stamp.At + OfferDecider.TokenLifetime, stamp)]);
    }

    public static Refusal? Barred(RecordFile file, TypeVersion type, DateTimeOffset now) =>
        !type.Definition.AllowRefresh ? new(RefusalCode.NotEligible, "The type allows no renewal.")
        : file.Offers.Count(offer => offer.Basis.Type == type.Code && offer.Origin is OfferOrigin.Refresh && now - offer.Created.At < TimeSpan.FromDays(1)) >= MaxRenewalsADay
            ? new(RefusalCode.TooManyOffers, $"A wallet may renew {MaxRenewalsADay} times in a day.")
        : Portal.PersonDecider.Barred(file, type.Code, now);
}
