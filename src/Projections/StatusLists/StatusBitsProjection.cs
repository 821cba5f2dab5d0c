using Issuant.Domain.Issuances;
using Issuant.Domain.Revocations;
using Issuant.Domain.StatusLists;
using Issuant.Formats.StatusLists;
using JasperFx.Events;
using Marten;
using Marten.Events.Projections;
using Npgsql;

namespace Issuant.Projections.StatusLists;

internal delegate int OpenSlot(Guid credentialId, StatusSlot slot);

/// <summary>
/// Keeps each list's bits in one row, written in the commit that changes a status. Issuing never touches the row,
/// because a fresh slot already reads as valid. Each write gives it a new random stamp for caches to compare.
/// </summary>
internal sealed class StatusBitsProjection(OpenSlot openSlot) : IProjection
{
    public async Task ApplyAsync(IDocumentOperations operations, IReadOnlyList<IEvent> events, CancellationToken cancellation)
    {
        var changes = events.Select(stored => stored.Data).OfType<StatusChanged>()
            .SelectMany(change => change.Slots.Select(slot => (slot.ListId, Index: openSlot(change.CredentialId, slot), Value: ValueOf(change))))
            .ToLookup(change => change.ListId);
        var lists = changes.Count == 0 ? [] : await LockAsync(operations, [.. changes.Select(list => list.Key)], cancellation);

        foreach (var opened in events.Select(stored => stored.Data).OfType<StatusListOpened>())
            lists[opened.ListId] = new StatusBits(opened.Size);

        foreach (var (listId, index, value) in changes.SelectMany(list => list))
            lists[listId][index] = value;

        foreach (var (id, bits) in lists)
        {
            operations.QueueSqlCommand(
                $"insert into {Table(operations)} values (?, ?, ?) on conflict (list_id) do update set bits = excluded.bits, stamp = excluded.stamp",
                id, bits.Bytes, Guid.NewGuid());
        }
    }

    // Token Status List §7.1.
    public static int ValueOf(StatusChanged change) => change switch
    {
        CredentialRevoked => 1,
        CredentialSuspended => 2,
        _ => 0,
    };

    // A rebuild writes to a schema of its own.
    private static string Table(IDocumentOperations operations) => $"{operations.DocumentStore.Options.DatabaseSchemaName}.status_bits";

    // The lock lasts until the commit, so two nodes never overwrite each other's bits.
    private static async Task<Dictionary<Guid, StatusBits>> LockAsync(IDocumentOperations operations, Guid[] ids, CancellationToken cancellation)
    {
        await using var command = new NpgsqlCommand($"select list_id, bits from {Table(operations)} where list_id = any($1) order by list_id for update");
        command.Parameters.Add(new() { Value = ids });
        await using var rows = await operations.ExecuteReaderAsync(command, cancellation);

        var lists = new Dictionary<Guid, StatusBits>();
        while (await rows.ReadAsync(cancellation))
            lists[rows.GetGuid(0)] = StatusBits.From((byte[])rows[1]);
        return lists;
    }
}
