using Issuant.Domain.Issuances;
using Issuant.Domain.Records;

namespace Issuant.Domain.Offers;

internal enum OfferState
{
    Pending,
    Redeemed,
    Expired,
    Cancelled,
    Locked,
}

internal sealed record Deferral(Sealed Keys, int Requests);

internal sealed record Offer(Guid Id, Basis Basis, OfferOrigin Origin, bool NeedsPin, DateTimeOffset ExpiresAt, Stamp Created)
{
    /// <summary>The state as the events left it; <see cref="StateAt"/> adds the clock.</summary>
    public OfferState Recorded { get; init; }

    public int WrongPins { get; init; }

    /// <summary>Set while a wallet holds a token and has not collected the credential.</summary>
    public DateTimeOffset? AwaitedUntil { get; init; }

    public Guid? CredentialId { get; init; }

    public Cause? CancelledFor { get; init; }

    public Deferral? Deferral { get; init; }

    public bool Approved { get; init; }

    public bool AwaitsApprovalAt(DateTimeOffset now) => Deferral is not null && !Approved && now < AwaitedUntil;

    public OfferState StateAt(DateTimeOffset now) => Recorded is OfferState.Pending && now >= ExpiresAt ? OfferState.Expired : Recorded;

    /// <summary>Whether a credential can still come of it.</summary>
    public bool IsOpenAt(DateTimeOffset now) => StateAt(now) is OfferState.Pending || AwaitedUntil is not null;

    public static Guid? IdIn(DomainEvent happened) => happened switch
    {
        OfferEvent own => own.OfferId,
        CredentialIssued issued => issued.OfferId,
        _ => null,
    };

    public static Offer Evolve(Offer? offer, DomainEvent happened) => (offer, happened) switch
    {
        (null, OfferCreated e) => new(e.OfferId, e.Basis, e.Origin, e.NeedsPin, e.ExpiresAt, e.Stamp),
        ({ } o, PinRejected) => o with { WrongPins = o.WrongPins + 1 },
        ({ } o, OfferLocked) => o with { Recorded = OfferState.Locked },
        ({ } o, OfferRedeemed e) => o with { Recorded = OfferState.Redeemed, AwaitedUntil = e.TokenExpiresAt },
        ({ } o, OfferDeferred e) => o with { Deferral = new(e.Keys, (o.Deferral?.Requests ?? 0) + 1), AwaitedUntil = e.AwaitedUntil },
        ({ } o, OfferApproved e) => o with { Approved = true, AwaitedUntil = e.AwaitedUntil },
        ({ } o, CredentialIssued e) => o with { CredentialId = e.CredentialId, AwaitedUntil = null },
        ({ } o, OfferLapsed) => o with { Recorded = OfferState.Expired, AwaitedUntil = null },
        ({ } o, OfferCancelled e) => o with { Recorded = OfferState.Cancelled, CancelledFor = e.Cause, AwaitedUntil = null },
        _ => throw new OutOfOrderException(happened),
    };
}
