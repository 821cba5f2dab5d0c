using Issuant.Domain.Records;
using Issuant.Domain.Types;

namespace Issuant.Domain.Offers;

internal enum PinAttempt
{
    None,
    Wrong,
    Right,
}

internal static class OfferDecider
{
    public const int MaxWrongPins = 5;
    public static readonly TimeSpan Lifetime = TimeSpan.FromDays(7);
    public static readonly TimeSpan TokenLifetime = TimeSpan.FromMinutes(5);

    public static Decision Redeem(Offer offer, PinAttempt pin, Stamp stamp) => (offer.NeedsPin, pin) switch
    {
        _ when offer.StateAt(stamp.At) is not OfferState.Pending => Closed(offer, stamp.At),
        (true, PinAttempt.None) => new Refusal(RefusalCode.PinRequired, "This offer needs a tx_code."),
        (false, not PinAttempt.None) => new Refusal(RefusalCode.PinNotExpected, "This offer takes no tx_code."),
        (true, PinAttempt.Wrong) => Decision.Refuse(new(RefusalCode.WrongPin, "The PIN is wrong."), CountWrongPin(offer, stamp)),
        _ => Decision.Accept(new OfferRedeemed(offer.Id, stamp.At + TokenLifetime, stamp)),
    };

    /// <summary>An operator's offer replaces the open one and lifts an operator's hold.</summary>
    public static Decision OfferByOperator(RecordFile file, TypeVersion type, Verdict verdict, bool? needsPin, Guid offerId, Stamp stamp) =>
        verdict.RefusalToOfferAt(stamp.At) ?? Decision.Accept(
        [
            .. CancelOpen(file, type.Code, Cause.Replaced, stamp),
            .. Holds.Release(file.Record, type.Code, stamp),
            Create(offerId, file.Record, type, verdict, OfferOrigin.Operator, needsPin ?? false, stamp),
        ]);

    /// <summary>A token that ran out unused earns one more offer, so that a dropped connection strands nobody.</summary>
    public static Decision Lapse(RecordFile file, Offer offer, TypeVersion type, Verdict verdict, Guid retryId, Stamp stamp)
    {
        if (!(offer.AwaitedUntil <= stamp.At))
            return Decision.Accept();

        var lapsed = new OfferLapsed(offer.Id, stamp);
        var stillHasOne = offer.Origin is OfferOrigin.Refresh && file.LiveCredential(type.Code, stamp.At) is not null;
        if (stillHasOne || verdict.RefusalAt(stamp.At) is not null)
            return Decision.Accept(lapsed);

        // The type was given a first day while the offer was open.
        if (verdict.NotBefore is { } firstDay && stamp.At < firstDay)
            return Decision.Accept([lapsed, .. DueOffers.Schedule(file.Record, type.Code, firstDay, stamp)]);
        if (offer.Origin is OfferOrigin.Retry)
            return Decision.Accept(lapsed);

        var retry = Create(retryId, file.Record, type, verdict, OfferOrigin.Retry, offer.NeedsPin, stamp);
        return Decision.Accept(lapsed, retry);
    }

    public static OfferCreated Create(
        Guid id, RegistryRecord record, TypeVersion type, Verdict verdict, OfferOrigin origin, bool needsPin, Stamp stamp) =>
        new(id, Basis.Of(record, type, verdict), origin, needsPin || type.Definition.RequirePin, verdict.Cap(stamp.At + Lifetime), stamp);

    public static IEnumerable<DomainEvent> CancelOpen(RecordFile file, string type, Cause cause, Stamp stamp) =>
        file.OpenOffer(type, stamp.At) is { } open ? [new OfferCancelled(open.Id, cause, stamp)] : [];

    public static Refusal Closed(Offer offer, DateTimeOffset now) =>
        new(RefusalCode.OfferClosed, $"The offer is {offer.StateAt(now).ToString().ToLowerInvariant()}.");

    // Recorded, so that the limit on guesses survives a restart and holds across nodes.
    private static IEnumerable<DomainEvent> CountWrongPin(Offer offer, Stamp stamp)
    {
        yield return new PinRejected(offer.Id, stamp);
        if (offer.WrongPins + 1 >= MaxWrongPins)
            yield return new OfferLocked(offer.Id, stamp);
    }
}
