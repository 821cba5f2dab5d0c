using System.Buffers.Text;
using System.Text.Json;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Formats.Merkle;
using JasperFx.Events.Daemon;
using JasperFx.Events.Projections;
using Marten;
using Marten.Subscriptions;
using Npgsql;

namespace Issuant.Application.Audit;

/// <summary>
/// Extends the Merkle log, off the issuing path. Marten's daemon says how far the sequence is settled, waiting out
/// slow commits. Where to resume comes from the checkpoint itself, so no restart or second node doubles a leaf.
/// </summary>
internal sealed class LogWriter : SubscriptionBase
{
    private const int PageSize = 2000;

    private readonly Database _database;
    private readonly ServiceKeys _keys;
    private readonly AuditLog _log;
    private readonly StoredTree _tree;
    private readonly Witness _witness;

    public LogWriter(Database database, ServiceKeys keys, AuditLog log, StoredTree tree, Witness witness)
    {
        (_database, _keys, _log, _tree, _witness) = (database, keys, log, tree, witness);
        (Name, IncludeArchivedEvents, Options.BatchSize) = ("audit_log", true, PageSize);
    }

    public override async Task<IChangeListener> ProcessEventsAsync(EventRange page, ISubscriptionController controller, IDocumentOperations operations, CancellationToken cancellationToken)
    {
        while (await ExtendAsync(page.SequenceCeiling, cancellationToken) == PageSize)
        {
        }

        return NullChangeListener.Instance;
    }

    public static Guid DigestId(string digest) => new(Base64Url.DecodeFromChars(digest).AsSpan(0, 16), bigEndian: true);

    private async Task<int> ExtendAsync(long settled, CancellationToken cancellation)
    {
        await using var connection = await _database.Ledger.OpenConnectionAsync(cancellation);
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        await using var turn = new NpgsqlCommand($"select pg_advisory_xact_lock({AdvisoryLocks.AuditLog})", connection);
        await turn.ExecuteNonQueryAsync(cancellation);

        var latest = await _log.LatestAsync(cancellation);
        var events = await _database.Ledger.QueryAsync(
            $"select {LogEntries.Columns} from issuant.mt_events e where seq_id > $1 and seq_id <= $2 order by seq_id limit {PageSize}",
            [latest.LastSequence, settled], row => (Sequence: row.GetInt64(0), Type: row.GetString(3), Entry: _keys.EntryIn(row)), cancellation);
        if (events.Count == 0)
            return 0;

        // It signs only what extends all that it has signed before, whatever has been done to the tables.
        var frontier = new Frontier(latest.Checkpoint.Size, await _tree.PeaksAsync(new(0, latest.Checkpoint.Size), cancellation));
        if (!frontier.Root().SequenceEqual(latest.Checkpoint.Root))
            throw new StorageException("The audit log's hashes do not match its last checkpoint, so it signs no further.");
        await _witness.DemandExtensionAsync(latest, cancellation);

        var (leaves, nodes, issued) = (new List<(long At, long Sequence, byte[] Hash)>(), new List<(int Level, long At, byte[] Hash)>(), new List<(Guid Digest, long At)>());
        foreach (var (sequence, type, entry) in events)
        {
            leaves.Add((frontier.Size, sequence, MerkleTree.LeafHash(entry)));
            issued.AddRange(DigestsIn(type, entry).Select(digest => (digest, frontier.Size)));
            frontier.Add(leaves[^1].Hash, (level, position, hash) => nodes.AddRange(level % StoredTree.LevelStep == 0 ? [(level, position, hash)] : []));
        }

        var note = _log.Sign(frontier);
        await using var batch = new NpgsqlBatch(connection, transaction)
        {
            BatchCommands =
            {
                Sql.Statement("insert into audit.leaves select * from unnest($1, $2, $3)", leaves.ConvertAll(l => l.At), leaves.ConvertAll(l => l.Sequence), leaves.ConvertAll(l => l.Hash)),
                Sql.Statement("insert into audit.nodes select * from unnest($1, $2, $3)", nodes.ConvertAll(n => n.Level), nodes.ConvertAll(n => n.At), nodes.ConvertAll(n => n.Hash)),
                Sql.Statement("insert into audit.issued select * from unnest($1, $2) on conflict do nothing", issued.ConvertAll(i => i.Digest), issued.ConvertAll(i => i.At)),
                Sql.Statement("update audit.checkpoint set note = $1, last_sequence = $2", note, events[^1].Sequence),
            },
        };
        await batch.ExecuteNonQueryAsync(cancellation);
        await transaction.CommitAsync(cancellation);
        _witness.Remember(note);
        return events.Count;
    }

    // A forged issuance earns no proof.
    private static Guid[] DigestsIn(string type, byte[] entry)
    {
        if (type is not ("credential_issued" or "credential_copied"))
            return [];

        using var document = JsonDocument.Parse(entry);
        return document.RootElement.TryGetProperty("foreign", out _)
            ? []
            : [.. document.RootElement.GetProperty("data").GetProperty("copies").EnumerateArray().Select(copy => DigestId(copy.GetProperty("digest").GetString()!))];
    }
}
