namespace Issuant.Domain.Deliveries;

internal enum DeliveryChannel
{
    Email,
    Sms,
    Push,
    Webhook,
}

internal enum DeliveryContent
{
    Link,
    Pin,
    Issued,
    Suspended,
    Reinstated,
    Revoked,
}

internal enum DeliveryState
{
    Queued,
    Delayed,
    Sent,
    Failed,
    Dropped,
}

/// <summary>A closed set, because a provider's own words can quote a number or an address.</summary>
internal enum DeliveryFailure
{
    InvalidAddress,
    RecipientRefused,
    Rejected,
    Deferred,
    Unavailable,
    RateLimited,
    Unauthorized,
    OfferClosed,
    PersonErased,
}

/// <summary>One message by one channel. Its address and its words are worked out when it is sent.</summary>
internal sealed record Delivery(Guid Id, Guid RecordId, Guid? OfferId, Guid? CredentialId, DeliveryChannel Channel, DeliveryContent Content, Stamp Queued)
{
    public DeliveryState State { get; init; }

    public DeliveryFailure? Failure { get; init; }

    public DateTimeOffset ChangedAt { get; init; }

    public bool IsWaiting() => State is DeliveryState.Queued or DeliveryState.Delayed;

    public static Guid? IdIn(DomainEvent happened) => (happened as DeliveryEvent)?.DeliveryId;

    public static Delivery Evolve(Delivery? delivery, DomainEvent happened) => ((delivery, happened) switch
    {
        (null, DeliveryQueued e) => new Delivery(e.DeliveryId, e.RecordId, e.OfferId, e.CredentialId, e.Channel, e.Content, e.Stamp),
        ({ } d, DeliveryDelayed e) => d with { State = DeliveryState.Delayed, Failure = e.Failure },
        ({ } d, DeliverySent) => d with { State = DeliveryState.Sent, Failure = null },
        ({ } d, DeliveryFailed e) => d with { State = DeliveryState.Failed, Failure = e.Failure },
        ({ } d, DeliveryDropped e) => d with { State = DeliveryState.Dropped, Failure = e.Failure },
        _ => throw new OutOfOrderException(happened),
    }) with
    { ChangedAt = happened.Stamp.At };
}
