namespace Issuant.Domain.Batches;

internal enum BatchState
{
    Counting,
    Ready,
    Running,
    Finished,
    Cancelled,
}

/// <summary>Work on many records: one pass to count them, and once an operator agrees, one to act.</summary>
internal sealed record BatchJob(Guid Id, BatchAction Action, BatchFilter Filter, Stamp Planned)
{
    public BatchState State { get; init; }

    public Stamp? Started { get; init; }

    public Guid Cursor { get; init; }

    /// <summary>The last record counted. Records that arrive later are no part of what the operator agreed to.</summary>
    public Guid? Last { get; init; }

    public int Scanned { get; init; }

    public int Matched { get; init; }

    public int Done { get; init; }

    public long EventCount { get; init; }

    public Decision Start(Stamp stamp) => State is BatchState.Ready ? Decision.Accept(new BatchStarted(Id, stamp)) : WrongState();

    // What follows from a retired type or a stolen key is not optional.
    public Decision Cancel(Stamp stamp) => State is BatchState.Finished or BatchState.Cancelled ? WrongState()
        : Action is BatchAction.RetireType or BatchAction.WithdrawKey ? new Refusal(RefusalCode.WrongBatchState, "This batch must run to its end.")
        : Decision.Accept(new BatchCancelled(Id, stamp));

    public static Guid? IdIn(DomainEvent happened) => (happened as BatchEvent)?.BatchId;

    public static BatchJob Evolve(BatchJob? batch, DomainEvent happened) => ((batch, happened) switch
    {
        (null, BatchPlanned e) => new BatchJob(e.BatchId, e.Action, e.Filter, e.Stamp),
        ({ State: BatchState.Counting } b, BatchAdvanced e) => b with
        {
            Cursor = e.Cursor,
            Last = e.Cursor,
            Scanned = b.Scanned + e.Scanned,
            Matched = b.Matched + e.Matched,
            State = e.AtEnd ? BatchState.Ready : b.State,
        },
        ({ State: BatchState.Counting or BatchState.Ready } b, BatchStarted e) => b with { State = BatchState.Running, Started = e.Stamp, Cursor = Guid.Empty, Scanned = 0 },
        ({ State: BatchState.Running } b, BatchAdvanced e) => b with
        {
            Cursor = e.Cursor,
            Scanned = b.Scanned + e.Scanned,
            Done = b.Done + e.Matched,
            State = e.AtEnd ? BatchState.Finished : b.State,
        },
        ({ } b, BatchCancelled) => b with { State = BatchState.Cancelled },
        _ => throw new OutOfOrderException(happened),
    }) with
    { EventCount = (batch?.EventCount ?? 0) + 1 };

    private Refusal WrongState() => new(RefusalCode.WrongBatchState, $"The batch is {State.ToString().ToLowerInvariant()}.");
}
