namespace Issuant.Domain.Batches;

internal enum BatchAction
{
    Offer,
    Reissue,
    Revoke,
    RetireType,
    WithdrawKey,
}

/// <summary>Which records a batch is for. A programme or a cycle is named by its id or its name.</summary>
internal sealed record BatchFilter(string? Type = null, string? Program = null, string? Cycle = null, Guid? KeyId = null, int? BelowVersion = null, bool IncludeHeld = false);

internal abstract record BatchEvent(Guid BatchId, Stamp Stamp) : DomainEvent(Stamp)
{
    internal override Guid StreamId => BatchId;
}

[StoredAs("batch_planned")]
internal sealed record BatchPlanned(Guid BatchId, BatchAction Action, BatchFilter Filter, Stamp Stamp) : BatchEvent(BatchId, Stamp), IOpensStream;

[StoredAs("batch_started")]
internal sealed record BatchStarted(Guid BatchId, Stamp Stamp) : BatchEvent(BatchId, Stamp);

/// <summary>Records up to <paramref name="Cursor"/> are counted, or dealt with once the batch has started.</summary>
[StoredAs("batch_advanced")]
internal sealed record BatchAdvanced(Guid BatchId, Guid Cursor, int Scanned, int Matched, bool AtEnd, Stamp Stamp) : BatchEvent(BatchId, Stamp);

[StoredAs("batch_cancelled")]
internal sealed record BatchCancelled(Guid BatchId, Stamp Stamp) : BatchEvent(BatchId, Stamp);
