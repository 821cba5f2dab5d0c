using System.Numerics;
using System.Security.Cryptography;

namespace Issuant.Formats.Merkle;

/// <summary>The tree of RFC 6962 §2.1 and its proofs, with SHA-256.</summary>
internal static class MerkleTree
{
    public const int HashSize = SHA256.HashSizeInBytes;

    private const byte LeafPrefix = 0;
    private const byte NodePrefix = 1;

    // Setting up a hash costs more than hashing a node, and a log has millions of them.
    private static readonly ThreadLocal<IncrementalHash> Hasher = new(() => IncrementalHash.CreateHash(HashAlgorithmName.SHA256));

    public static byte[] LeafHash(ReadOnlySpan<byte> entry)
    {
        var hasher = Hasher.Value!;
        hasher.AppendData([LeafPrefix]);
        hasher.AppendData(entry);
        return hasher.GetHashAndReset();
    }

    public static byte[] NodeHash(ReadOnlySpan<byte> l, ReadOnlySpan<byte> r)
    {
        var hasher = Hasher.Value!;
        hasher.AppendData([NodePrefix, .. l, .. r]);
        return hasher.GetHashAndReset();
    }

    /// <summary>The root over these leaf hashes.</summary>
    public static byte[] Root(IReadOnlyList<byte[]> hashes)
    {
        return hashes.Count == 0 ? SHA256.HashData([]) : Of(new(0, hashes.Count));

        byte[] Of(LeafRange range)
        {
            if (range.Length == 1)
                return hashes[(int)range.Start];
            var (left, right) = Split(range);
            return NodeHash(Of(left), Of(right));
        }
    }

    /// <summary>The ranges whose roots prove that a leaf is in the tree, bottom-up.</summary>
    public static IReadOnlyList<LeafRange> InclusionPath(long index, long size)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, size);

        var path = new Stack<LeafRange>();
        for (var range = new LeafRange(0, size); range.Length > 1;)
            range = Descend(range, index, path);
        return [.. path];
    }

    /// <summary>The ranges whose roots prove that the older tree is a prefix of the newer, bottom-up.</summary>
    public static IReadOnlyList<LeafRange> ConsistencyPath(long oldSize, long newSize)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(oldSize);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(oldSize, newSize);

        var path = new Stack<LeafRange>();
        var range = new LeafRange(0, newSize);
        while (range.End != oldSize)
            range = Descend(range, oldSize - 1, path);

        // A range that starts at zero is the old tree itself, whose root the verifier has.
        if (range.Start > 0)
            path.Push(range);
        return [.. path];
    }

    public static bool VerifyInclusion(long index, long size, byte[] leafHash, IReadOnlyList<byte[]> path, byte[] root)
    {
        if (index < 0 || index >= size)
            return false;
        var ranges = InclusionPath(index, size);
        if (!Fits(path, ranges))
            return false;

        var hash = leafHash;
        foreach (var (range, sibling) in ranges.Zip(path))
            hash = range.Start < index ? NodeHash(sibling, hash) : NodeHash(hash, sibling);
        return hash.AsSpan().SequenceEqual(root);
    }

    public static bool VerifyConsistency(long oldSize, long newSize, byte[] oldRoot, byte[] newRoot, IReadOnlyList<byte[]> path)
    {
        if (oldSize <= 0 || oldSize > newSize)
            return false;
        var ranges = ConsistencyPath(oldSize, newSize);
        if (!Fits(path, ranges))
            return false;

        var (older, newer) = (oldRoot, oldRoot);
        foreach (var (range, hash) in ranges.Zip(path))
        {
            (older, newer) = range.End == oldSize ? (hash, hash)
                : range.End < oldSize ? (NodeHash(hash, older), NodeHash(hash, newer))
                : (older, NodeHash(newer, hash));
        }
        return older.AsSpan().SequenceEqual(oldRoot) && newer.AsSpan().SequenceEqual(newRoot);
    }

    private static bool Fits(IReadOnlyList<byte[]> path, IReadOnlyList<LeafRange> ranges) =>
        path.Count == ranges.Count && path.All(hash => hash.Length == HashSize);

    private static LeafRange Descend(LeafRange range, long towards, Stack<LeafRange> siblings)
    {
        var (left, right) = Split(range);
        siblings.Push(towards < left.End ? right : left);
        return towards < left.End ? left : right;
    }

    private static (LeafRange Left, LeafRange Right) Split(LeafRange range)
    {
        var middle = range.Start + (1L << BitOperations.Log2((ulong)(range.Length - 1)));
        return (range with { End = middle }, range with { Start = middle });
    }
}
