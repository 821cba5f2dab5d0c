using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;
using Issuant.Domain.Types;

namespace Issuant.Domain.Portal;

/// <summary>What people may do for themselves.</summary>
internal static class PersonDecider
{
    /// <summary>For one record and type. Each new offer brings five more guesses at a PIN, and another message.</summary>
    public const int MaxOffersADay = 3;

    /// <summary>Accepts with no events where an offer is already open.</summary>
    public static Decision RequestOffer(RecordFile file, TypeVersion type, Verdict verdict, Guid offerId, Stamp stamp) =>
        (Barred(file, type.Code, stamp.At) ?? verdict.RefusalToOfferAt(stamp.At)) is { } refusal ? refusal
        : file.OpenOffer(type.Code, stamp.At) is not null ? Decision.Accept()
        : OverLimit(file, type.Code, stamp.At)
            ?? Decision.Accept(OfferDecider.Create(offerId, file.Record, type, verdict, OfferOrigin.Person, file.NeedsPin(type.Code), stamp));

    /// <summary>Places no hold, so the person can ask again, and lifts none.</summary>
    public static IEnumerable<DomainEvent> LosePhone(RecordFile file, Stamp stamp) =>
    [
        .. file.Offers.Where(offer => offer.IsOpenAt(stamp.At)).Select(offer => new OfferCancelled(offer.Id, Cause.PhoneLost, stamp)),
        .. file.Credentials.SelectMany(credential => RevocationDecider.Revoke(credential, Cause.PhoneLost, null, stamp).Events),
    ];

    // Collecting a replacement would revoke a suspended credential, and leave a valid one in its place.
    public static Refusal? Barred(RecordFile file, string type, DateTimeOffset now) =>
        file.Record.HeldTypes.Contains(type) ? new(RefusalCode.Held, "An operator holds the record.")
        : file.LiveCredential(type, now)?.StateAt(now) is CredentialState.Suspended ? new(RefusalCode.Held, "The record's credential is suspended.")
        : null;

    public static Refusal? OverLimit(RecordFile file, string type, DateTimeOffset now) =>
        file.Offers.Count(offer => offer.Basis.Type == type && offer.Origin is OfferOrigin.Person && now - offer.Created.At < TimeSpan.FromDays(1)) >= MaxOffersADay
            ? new(RefusalCode.TooManyOffers, $"A person may ask for {MaxOffersADay} offers of one credential in a day.")
            : null;
}
