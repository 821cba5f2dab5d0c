using Issuant.Application.Audit;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Projections;
using JasperFx;
using Marten;
using Marten.Exceptions;
using Marten.Services;
using Npgsql;
using Wolverine.RDBMS;
using Wolverine.Runtime;
using Request = Issuant.Application.Ledgers.Waiting<Issuant.Application.Ledgers.Change, Issuant.Application.Ledgers.CommitResult>;

namespace Issuant.Application.Ledgers;

internal enum CommitResult
{
    Committed,
    Overtaken,
    ProofSpent,
}

/// <summary>Commits whatever changes are waiting in one transaction. One change's conflict or fault never becomes another's.</summary>
internal sealed class Committer
{
    private readonly Database _database;
    private readonly IDocumentStore _store;
    private readonly IWolverineRuntime _wolverine;
    private readonly ServiceKeys _keys;
    private readonly Batcher<Change, CommitResult> _batcher;

    public Committer(Database database, IDocumentStore store, IWolverineRuntime wolverine, ServiceKeys keys) =>
        (_database, _store, _wolverine, _keys, _batcher) = (database, store, wolverine, keys, new(250, CommitBatchAsync));

    public Task<CommitResult> CommitAsync(Change change) => _batcher.SubmitAsync(change);

    private async Task CommitBatchAsync(IReadOnlyList<Request> batch)
    {
        var (taken, together, alone, behind) = (new HashSet<Guid>(), new List<Request>(), new List<Request>(), new List<Request>());
        foreach (var request in batch)
        {
            var change = request.Input;
            var group = change.IsExclusive || change.Expects is not null ? alone : taken.Overlaps(change.Keys) ? behind : together;
            group.Add(request);
            if (group == together)
                taken.UnionWith(change.Keys);
        }

        await CommitTogetherAsync(together);
        foreach (var request in alone)
            await CommitTogetherAsync([request]);
        behind.ForEach(request => request.SetResult(CommitResult.Overtaken));
    }

    private async Task CommitTogetherAsync(List<Request> requests)
    {
        while (requests.Count > 0)
        {
            var committing = false;
            try
            {
                await using var connection = await _database.Ledger.OpenConnectionAsync();
                await using var transaction = await connection.BeginTransactionAsync();
                var losers = await Guards.TakeAsync(transaction, [.. requests.Select(request => request.Input)]);
                if (losers.Count > 0)
                {
                    // A loser may have taken some of its guards, so the others start over without it.
                    await transaction.RollbackAsync();
                    requests.RemoveAll(request => losers.TryGetValue(request.Input, out var result) && request.TrySetResult(result));
                    continue;
                }

                await AppendAsync(transaction, requests);
                var outbox = await EnqueueAsync(transaction, [.. requests.SelectMany(request => request.Input.Deliveries.Append(request.Input.Message)).OfType<object>()]);
                committing = true;
                await transaction.CommitAsync();
                requests.ForEach(request => request.SetResult(CommitResult.Committed));
                await (outbox?.FlushOutgoingMessagesAsync() ?? Task.CompletedTask);
            }
            catch (Exception fault) when (requests.Count > 1 && IsRolledBack(fault, committing) && MayBeOneChanges(fault))
            {
                foreach (var request in requests)
                    await CommitTogetherAsync([request]);
            }
            catch (Exception fault) when (IsRolledBack(fault, committing) && IsConflict(fault))
            {
                requests.ForEach(request => request.SetResult(CommitResult.Overtaken));
            }
            catch (Exception fault)
            {
                // A commit that broke off may have gone through, so it is neither repeated nor acknowledged.
                requests.ForEach(request => request.TrySetException(fault));
                if (committing)
                    _database.NoteBreak();
            }

            return;
        }
    }

    private async Task AppendAsync(NpgsqlTransaction transaction, List<Request> requests)
    {
        await using var session = _store.LightweightSession(SessionOptions.ForTransaction(transaction));
        foreach (var change in requests.Select(request => request.Input))
        {
            if (change.Read.Found is { } found)
                session.Knows(found.File);

            foreach (var stream in change.Events.GroupBy(happened => happened.StreamId))
            {
                object[] events = [.. stream];
                var appended = events[0] is IOpensStream ? session.Events.StartStream(stream.Key, events)
                    : change.Expects is { } expected && expected.Id == stream.Key ? session.Events.Append(stream.Key, expected.Version + events.Length, events)
                    : session.Events.Append(stream.Key, events);
                foreach (var stored in appended.Events)
                    stored.Id = _keys.NewEventId((DomainEvent)stored.Data, stored.EventTypeName);
            }
        }

        await session.SaveChangesAsync();
    }

    // PostgreSQL answers a commit with ERROR only when it has rolled back.
    private static bool IsRolledBack(Exception fault, bool committing) => !committing || fault is PostgresException { InvariantSeverity: "ERROR" };

    // A wait for a row says where it waited. A wait for a table or for the commit lock does not, and would meet every change.
    private static bool MayBeOneChanges(Exception fault) =>
        IsConflict(fault) || !Database.IsPassing(fault)
        || fault.GetBaseException() is PostgresException { SqlState: PostgresErrorCodes.LockNotAvailable, Where: not null };

    private async Task<MessageContext?> EnqueueAsync(NpgsqlTransaction transaction, object[] messages)
    {
        if (messages is [])
            return null;

        var outbox = new MessageContext(_wolverine);
        await outbox.EnlistInOutboxAsync(new DatabaseEnvelopeTransaction((IMessageDatabase)_wolverine.Storage, transaction));
        foreach (var message in messages)
            await outbox.SendAsync(message);
        return outbox;
    }

    private static bool IsConflict(Exception? fault) => fault switch
    {
        null => false,
        ConcurrencyException or ExistingStreamIdCollisionException => true,
        PostgresException postgres => postgres.SqlState is PostgresErrorCodes.DeadlockDetected or PostgresErrorCodes.ForeignKeyViolation
            || postgres is { SqlState: PostgresErrorCodes.UniqueViolation, TableName: "mt_events" },
        _ => IsConflict(fault.InnerException),
    };
}
