namespace Issuant.Domain.Records;

internal abstract record RecordEvent(Guid RecordId, Stamp Stamp) : DomainEvent(Stamp)
{
    internal override Guid StreamId => RecordId;
}

/// <summary>
/// A stream belongs to one person for life. <paramref name="Supports"/> lists the types it could be offered when stored.
/// </summary>
[StoredAs("record_created")]
internal sealed record RecordCreated(Guid RecordId, Guid PersonId, string Model, Sealed Content, IReadOnlyList<string> Supports, Stamp Stamp)
    : RecordEvent(RecordId, Stamp), IOpensStream;

[StoredAs("record_changed")]
internal sealed record RecordChanged(Guid RecordId, int Version, Sealed Content, IReadOnlyList<string> Supports, Stamp Stamp)
    : RecordEvent(RecordId, Stamp);

/// <summary>The registry deleted the record, or gave its key to another person.</summary>
[StoredAs("record_withdrawn")]
internal sealed record RecordWithdrawn(Guid RecordId, Cause Cause, Stamp Stamp) : RecordEvent(RecordId, Stamp);

/// <summary>Only an operator may offer this type for the record.</summary>
[StoredAs("record_held")]
internal sealed record RecordHeld(Guid RecordId, string Type, Stamp Stamp) : RecordEvent(RecordId, Stamp);

[StoredAs("record_released")]
internal sealed record RecordReleased(Guid RecordId, string Type, Stamp Stamp) : RecordEvent(RecordId, Stamp);

/// <summary>The credential would not be valid yet, so its offer is to be made at <paramref name="DueAt"/>.</summary>
[StoredAs("record_offer_scheduled")]
internal sealed record OfferScheduled(Guid RecordId, string Type, DateTimeOffset DueAt, Stamp Stamp)
    : RecordEvent(RecordId, Stamp);

/// <summary>The scheduled offer was made, or is no longer to be made.</summary>
[StoredAs("record_offer_unscheduled")]
internal sealed record OfferUnscheduled(Guid RecordId, string Type, Stamp Stamp) : RecordEvent(RecordId, Stamp);

/// <summary>The connector met the record in a first pass, so the type offers only once that is allowed.</summary>
[StoredAs("record_offer_withheld")]
internal sealed record OfferWithheld(Guid RecordId, string Type, Stamp Stamp) : RecordEvent(RecordId, Stamp);

[StoredAs("record_offer_allowed")]
internal sealed record OfferAllowed(Guid RecordId, string Type, Stamp Stamp) : RecordEvent(RecordId, Stamp);
