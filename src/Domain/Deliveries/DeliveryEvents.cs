namespace Issuant.Domain.Deliveries;

/// <summary>A message to a person is part of its offer's stream, and a webhook is part of its record's.</summary>
internal abstract record DeliveryEvent(Guid DeliveryId, Guid RecordId, Guid? OfferId, Stamp Stamp) : DomainEvent(Stamp)
{
    internal override Guid StreamId => OfferId ?? RecordId;
}

[StoredAs("delivery_queued")]
internal sealed record DeliveryQueued(Guid DeliveryId, Guid RecordId, Guid? OfferId, Guid? CredentialId, DeliveryChannel Channel, DeliveryContent Content, Stamp Stamp)
    : DeliveryEvent(DeliveryId, RecordId, OfferId, Stamp);

/// <summary>Only the first passing failure is recorded, so that a long outage does not swell the history.</summary>
[StoredAs("delivery_delayed")]
internal sealed record DeliveryDelayed(Guid DeliveryId, Guid RecordId, Guid? OfferId, DeliveryFailure Failure, Stamp Stamp)
    : DeliveryEvent(DeliveryId, RecordId, OfferId, Stamp);

[StoredAs("delivery_sent")]
internal sealed record DeliverySent(Guid DeliveryId, Guid RecordId, Guid? OfferId, Stamp Stamp) : DeliveryEvent(DeliveryId, RecordId, OfferId, Stamp);

[StoredAs("delivery_failed")]
internal sealed record DeliveryFailed(Guid DeliveryId, Guid RecordId, Guid? OfferId, DeliveryFailure Failure, Stamp Stamp)
    : DeliveryEvent(DeliveryId, RecordId, OfferId, Stamp);

[StoredAs("delivery_dropped")]
internal sealed record DeliveryDropped(Guid DeliveryId, Guid RecordId, Guid? OfferId, DeliveryFailure Failure, Stamp Stamp)
    : DeliveryEvent(DeliveryId, RecordId, OfferId, Stamp);
