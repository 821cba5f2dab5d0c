using Issuant.Application.Commands;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Formats.Merkle;

namespace Issuant.Application.Audit;

internal sealed record InclusionProof(long Index, long TreeSize, byte[] Entry, IReadOnlyList<byte[]> Hashes, Checkpoint Checkpoint, string Note);

internal sealed record ConsistencyProof(long OldSize, long NewSize, IReadOnlyList<byte[]> Hashes, string Note);

internal sealed class LogProofs(Database database, AuditLog log, StoredTree tree, ServiceKeys keys)
{
    public async Task<Outcome<InclusionProof>> InclusionAsync(long index, long? treeSize, CancellationToken cancellation)
    {
        var latest = await log.LatestAsync(cancellation);
        var size = treeSize ?? latest.Checkpoint.Size;
        if (index < 0 || index >= size || size > latest.Checkpoint.Size)
            return Refusal.Invalid("index", $"Must be from 0 to below treeSize, which is at most {latest.Checkpoint.Size}.");

        var entries = await database.Ledger.QueryAsync(
            $"select {LogEntries.Columns} from audit.leaves l join issuant.mt_events e on e.seq_id = l.seq_id where l.position = $1", [index], keys.EntryIn, cancellation);
        return entries is [var entry]
            ? new InclusionProof(index, size, entry, await tree.RootsAsync(MerkleTree.InclusionPath(index, size), cancellation), latest.Checkpoint, latest.Note)
            : Refusal.NotFound("event any more: it was removed behind the service's back");
    }

    public async Task<Outcome<ConsistencyProof>> ConsistencyAsync(long oldSize, long? newSize, CancellationToken cancellation)
    {
        var latest = await log.LatestAsync(cancellation);
        var size = newSize ?? latest.Checkpoint.Size;
        return oldSize < 1 || oldSize > size || size > latest.Checkpoint.Size
            ? Refusal.Invalid("oldSize", $"Must be from 1 to newSize, which is at most {latest.Checkpoint.Size}.")
            : new ConsistencyProof(oldSize, size, await tree.RootsAsync(MerkleTree.ConsistencyPath(oldSize, size), cancellation), latest.Note);
    }

    /// <summary>Null only if this issuer never issued it: the log is first left to catch up.</summary>
    public async Task<InclusionProof?> IssuanceAsync(string digest, CancellationToken cancellation)
    {
        async Task<List<long>> FindAsync() =>
            await database.Ledger.QueryAsync("select position from audit.issued where digest = $1", [LogWriter.DigestId(digest)], row => row.GetInt64(0), cancellation);

        if (await FindAsync() is [])
            await log.CaughtUpAsync(cancellation);
        return await FindAsync() is [var index] && await InclusionAsync(index, null, cancellation) is { Refusal: null } proof ? proof.Value : null;
    }
}
