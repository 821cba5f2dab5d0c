using System.Numerics;
using Issuant.Application.Storage;
using Issuant.Formats.Merkle;

namespace Issuant.Application.Audit;

/// <summary>Reads the roots of ranges of the log. Every fourth level is stored, so any subtree is at most eight rows.</summary>
internal sealed class StoredTree(Database database)
{
    public const int LevelStep = 4;

    public async Task<List<byte[]>> RootsAsync(IEnumerable<LeafRange> ranges, CancellationToken cancellation)
    {
        var roots = new List<byte[]>();
        foreach (var range in ranges)
            roots.Add((await PeaksAsync(range, cancellation)).AsEnumerable().Reverse().Aggregate((right, left) => MerkleTree.NodeHash(left, right)));
        return roots;
    }

    public async Task<List<byte[]>> PeaksAsync(LeafRange range, CancellationToken cancellation)
    {
        var peaks = new List<byte[]>();
        foreach (var (start, end) in Frontier.Peaks(range))
        {
            var level = BitOperations.Log2((ulong)(end - start)) / LevelStep * LevelStep;
            var table = level == 0 ? "audit.leaves where" : $"audit.nodes where level = {level} and";
            var hashes = await database.Ledger.QueryAsync(
                $"select hash from {table} position >= $1 and position < $2 order by position", [start >> level, end >> level], row => (byte[])row[0], cancellation);
            peaks.Add(hashes.Count == (end - start) >> level ? MerkleTree.Root(hashes) : throw new StorageException($"The audit log has lost hashes between leaves {start} and {end}."));
        }

        return peaks;
    }
}
