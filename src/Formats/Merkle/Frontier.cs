using System.Numerics;

namespace Issuant.Formats.Merkle;

/// <summary>A growing tree, of which only the roots of its complete subtrees are kept.</summary>
internal sealed class Frontier
{
    private readonly List<byte[]> peaks;

    public Frontier(long size = 0, IEnumerable<byte[]>? peaksLargestFirst = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(size);
        Size = size;
        peaks = [.. peaksLargestFirst ?? []];
        if (peaks.Count != long.PopCount(size))
            throw new ArgumentException($"A tree of {size} leaves has {long.PopCount(size)} peaks, not {peaks.Count}.", nameof(peaksLargestFirst));
    }

    public long Size { get; private set; }

    /// <summary>The complete subtrees of a whole tree, or of a range in a proof, largest first.</summary>
    public static IEnumerable<LeafRange> Peaks(LeafRange range)
    {
        for (var start = range.Start; start < range.End;)
        {
            var end = start + (1L << BitOperations.Log2((ulong)(range.End - start)));
            yield return new(start, end);
            start = end;
        }
    }

    /// <param name="onCompleteNode">Gets the level (1 is just above the leaves), position in that level and hash of each node that this leaf completes.</param>
    public void Add(byte[] leafHash, Action<int, long, byte[]>? onCompleteNode = null)
    {
        var (hash, level) = (leafHash, 0);
        for (var position = Size; long.IsOddInteger(position); position /= 2)
        {
            hash = MerkleTree.NodeHash(peaks[^1], hash);
            peaks.RemoveAt(peaks.Count - 1);
            level++;
            onCompleteNode?.Invoke(level, position / 2, hash);
        }
        peaks.Add(hash);
        Size++;
    }

    public byte[] Root() => peaks.Count == 0
        ? MerkleTree.Root([])
        : Enumerable.Reverse(peaks).Aggregate((right, left) => MerkleTree.NodeHash(left, right));
}
