using System.Text;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.Batches;
using Wolverine.Attributes;

namespace Issuant.Application.Batches;

/// <summary>
/// A durable message for one page of a batch. The page's progress and the next message share a commit. The reason
/// travels here and not in an event, so that it lives on only under each person's own key.
/// </summary>
/// <param name="Step">How many events the batch had. A message that is delivered twice no longer matches.</param>
[MessageIdentity("continue-batch")]
internal sealed record ContinueBatch(Guid BatchId, long Step, Sealed? Reason) : Command<bool>
{
    public static string ReasonContext(Guid batchId) => $"batch/{batchId}";
}

internal sealed class ContinueBatchHandler(Ledger ledger, BatchViews batches, BatchWork work, ServiceKeys keys) : IHandler<ContinueBatch, bool>
{
    public async Task<Outcome<bool>> HandleAsync(ContinueBatch command, CancellationToken cancellation)
    {
        async Task<BatchJob?> StillDueAsync() => await batches.LoadAsync(command.BatchId, cancellation) is { } found && found.EventCount == command.Step ? found : null;

        if (await StillDueAsync() is not { } batch)
            return false;

        var reason = command.Reason is null ? null : Encoding.UTF8.GetString(keys.Tokens.Open(command.Reason, ContinueBatch.ReasonContext(batch.Id)));
        var page = await work.DoPageAsync(batch, reason, cancellation);

        return await ledger.DecideAsync<bool>(command.By, Locator.None, async (_, change) =>
        {
            if (await StillDueAsync() is null)
                return false;

            change.Advance(batch, [new BatchAdvanced(batch.Id, page.Cursor, page.Scanned, page.Matched, page.AtEnd, change.Stamp)], command.Reason);
            return true;
        }, cancellation);
    }
}

internal static class BatchChanges
{
    /// <summary>Appends a batch's events, and queues its next page if it has one.</summary>
    public static BatchJob Advance(this Change change, BatchJob? batch, IReadOnlyList<DomainEvent> events, Sealed? reason = null)
    {
        var next = events.Skip(1).Aggregate(BatchJob.Evolve(batch, events[0]), BatchJob.Evolve);
        change.Append(events);
        change.Expects = (next.Id, batch?.EventCount ?? 0);
        if (next.State is BatchState.Counting or BatchState.Running)
            change.Message = new ContinueBatch(next.Id, next.EventCount, reason) { By = Actors.System };
        return next;
    }

    /// <summary>Starts a batch that follows from another change, and so waits for nobody's word.</summary>
    public static BatchJob StartAtOnce(this Change change, BatchAction action, BatchFilter filter)
    {
        var id = change.NewId();
        return change.Advance(null, [new BatchPlanned(id, action, filter, change.Stamp), new BatchStarted(id, change.Stamp)]);
    }
}
