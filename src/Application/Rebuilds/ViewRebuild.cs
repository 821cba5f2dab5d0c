using Issuant.Application.StatusLists;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Projections;
using JasperFx;
using JasperFx.Events;
using Marten;
using Marten.Events.Projections;
using Npgsql;

namespace Issuant.Application.Rebuilds;

/// <summary>
/// Replays every event into empty views in a schema of their own, and swaps them in. A running service reads the old
/// views until then, and its commits wait only for the last few events and the swap.
/// </summary>
internal sealed class ViewRebuild(Database database, ServiceKeys keys, Action<long, long> report)
{
    private const string Shadow = "issuant_rebuild";
    private const int PageSize = 2000;
    private const int SwapAttempts = 100;

    private readonly IProjection[] _projections = [.. Views.Projections(keys.OpenSlot).Values];
    private long _position;

    /// <summary>Gives the number of events replayed.</summary>
    public async Task<long> RunAsync(CancellationToken cancellation)
    {
        await using var control = await database.Shared.OpenConnectionAsync(cancellation);
        if (await ScalarAsync(control, $"select pg_try_advisory_lock({AdvisoryLocks.Rebuild})", cancellation) is not true)
            throw new StorageException("Another rebuild is under way.");

        try
        {
            await ScalarAsync(control, $"drop schema if exists {Shadow} cascade; create schema {Shadow}; create table {Shadow}.status_bits (like issuant.status_bits including all)", cancellation);
            await using var store = await ShadowStoreAsync(cancellation);

            long replayed = 0, behind;
            do
            {
                // With the lock held alone, no commit is under way, so the sequence has no gap that could still fill.
                var settled = (long)(await ScalarAsync(control, $"select pg_advisory_lock({AdvisoryLocks.Commits})", cancellation, Newest))!;
                await ScalarAsync(control, $"select pg_advisory_unlock({AdvisoryLocks.Commits})", cancellation);
                replayed += behind = await ReplayAsync(store, settled, cancellation);
            }
            while (behind > PageSize);

            await ScalarAsync(control, $"set statement_timeout = 0; analyze {string.Join(", ", (await TablesAsync(cancellation)).Select(table => $"{Shadow}.{table}"))}", cancellation);
            replayed += await ReplayAsync(store, (long)(await ScalarAsync(control, $"select pg_advisory_lock({AdvisoryLocks.Commits})", cancellation, Newest))!, cancellation);
            await SwapAsync(control, cancellation);
            // A view that had been dropped left no grants to copy.
            await Migrations.InTurnAsync(database, () => Privileges.RenewAsync(database, cancellation), cancellation);
            return replayed;
        }
        finally
        {
            // A pooled connection would keep its locks.
            await ScalarAsync(control, "select pg_advisory_unlock_all()", CancellationToken.None);
        }
    }

    private static string Newest => "select coalesce(max(seq_id), 0) from issuant.mt_events";

    private async Task<DocumentStore> ShadowStoreAsync(CancellationToken cancellation)
    {
        var options = new StoreOptions { AutoCreateSchemaObjects = AutoCreate.CreateOnly };
        options.Connection(database.Ledger);
        Views.Configure(options, keys.OpenSlot);
        (options.DatabaseSchemaName, options.Events.DatabaseSchemaName) = (Shadow, "issuant");

        var store = new DocumentStore(options);
        foreach (var view in Views.DocumentTypes)
            await store.Storage.Database.EnsureStorageExistsAsync(view, cancellation);
        return store;
    }

    private async Task<long> ReplayAsync(DocumentStore store, long upTo, CancellationToken cancellation)
    {
        var count = 0L;
        for (var next = PageAsync(store, _position, upTo, cancellation); await next is [.., var last] page; count += page.Count)
        {
            next = PageAsync(store, last.Sequence, upTo, cancellation);
            await using var session = store.LightweightSession();
            foreach (var projection in _projections)
                await projection.ApplyAsync(session, page, cancellation);
            await session.SaveChangesAsync(cancellation);
            report(_position = last.Sequence, upTo);
        }

        return count;
    }

    private static async Task<IReadOnlyList<IEvent>> PageAsync(DocumentStore store, long after, long upTo, CancellationToken cancellation)
    {
        await using var session = store.QuerySession();
        return await session.Events.QueryAllRawEvents().Where(stored => stored.Sequence > after && stored.Sequence <= upTo).OrderBy(stored => stored.Sequence).Take(PageSize).ToListAsync(cancellation);
    }

    private async Task SwapAsync(NpgsqlConnection control, CancellationToken cancellation)
    {
        var moves = "";
        foreach (var table in await TablesAsync(cancellation))
        {
            moves += string.Concat(await Privileges.CopyAsync(database, $"issuant.{table}", $"{Shadow}.{table}", cancellation));
            moves += $"drop table if exists issuant.{table}; alter table {Shadow}.{table} set schema issuant; ";
        }

        for (var attempt = 1; ; attempt++)
        {
            try
            {
                // It gives way long before PostgreSQL would call it a deadlock and pick a reader to fail.
                await using var transaction = await control.BeginTransactionAsync(cancellation);
                await ScalarAsync(control, $"set local lock_timeout = '100ms'; {moves} drop schema {Shadow} cascade", cancellation);
                await transaction.CommitAsync(cancellation);
                return;
            }
            catch (PostgresException busy) when (busy.SqlState is PostgresErrorCodes.LockNotAvailable)
            {
                if (attempt == SwapAttempts)
                    throw new StorageException("A long query or a backup is using the views, so the new ones could not be swapped in. Nothing was changed; try again later.");
            }
        }
    }

    private Task<List<string>> TablesAsync(CancellationToken cancellation) =>
        database.Shared.QueryAsync("select quote_ident(tablename) from pg_tables where schemaname = $1", [Shadow], row => row.GetString(0), cancellation);

    private static async Task<object?> ScalarAsync(NpgsqlConnection connection, string sql, CancellationToken cancellation, string? then = null)
    {
        await using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 0 };
        var result = await command.ExecuteScalarAsync(cancellation);
        return then is null ? result : await ScalarAsync(connection, then, cancellation);
    }
}
