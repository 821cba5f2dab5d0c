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
