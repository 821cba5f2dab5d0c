using Issuant.Domain.Records;

namespace Issuant.Domain.Offers;

internal abstract record OfferEvent(Guid OfferId, Stamp Stamp) : DomainEvent(Stamp)
{
    internal override Guid StreamId => OfferId;
}

internal enum OfferOrigin
{
    /// <summary>The record became eligible or gave new claims.</summary>
    Record,
    Operator,

    /// <summary>A wallet renewed with its refresh token.</summary>
    Refresh,

    /// <summary>A wallet redeemed the earlier offer and never collected the credential.</summary>
    Retry,

    /// <summary>The person asked for it.</summary>
    Person,
}

[StoredAs("offer_created")]
internal sealed record OfferCreated(Guid OfferId, Basis Basis, OfferOrigin Origin, bool NeedsPin, DateTimeOffset ExpiresAt, Stamp Stamp)
    : OfferEvent(OfferId, Stamp), IOpensStream;

[StoredAs("offer_pin_rejected")]
internal sealed record PinRejected(Guid OfferId, Stamp Stamp) : OfferEvent(OfferId, Stamp);

[StoredAs("offer_locked")]
internal sealed record OfferLocked(Guid OfferId, Stamp Stamp) : OfferEvent(OfferId, Stamp);

[StoredAs("offer_redeemed")]
internal sealed record OfferRedeemed(Guid OfferId, DateTimeOffset TokenExpiresAt, Stamp Stamp) : OfferEvent(OfferId, Stamp);

/// <summary>The wallet proved its keys, and must wait for a member of staff.</summary>
[StoredAs("offer_deferred")]
internal sealed record OfferDeferred(Guid OfferId, Sealed Keys, DateTimeOffset AwaitedUntil, Stamp Stamp) : OfferEvent(OfferId, Stamp);

[StoredAs("offer_approved")]
internal sealed record OfferApproved(Guid OfferId, DateTimeOffset AwaitedUntil, Stamp Stamp) : OfferEvent(OfferId, Stamp);

/// <summary>The access token ran out with nothing issued.</summary>
[StoredAs("offer_lapsed")]
internal sealed record OfferLapsed(Guid OfferId, Stamp Stamp) : OfferEvent(OfferId, Stamp);

[StoredAs("offer_cancelled")]
internal sealed record OfferCancelled(Guid OfferId, Cause Cause, Stamp Stamp) : OfferEvent(OfferId, Stamp);
