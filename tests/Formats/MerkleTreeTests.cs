using System.Text.Json.Nodes;
using Issuant.Formats.Merkle;

namespace Issuant.Tests.Formats;

public sealed class MerkleTreeTests
{
    private const int Largest = 260;
    private static readonly byte[][] Leaves = [.. Enumerable.Range(0, Largest).Select(i => MerkleTree.LeafHash(BitConverter.GetBytes(i)))];

    private readonly Dictionary<LeafRange, byte[]> _roots = [];

    [Fact]
    public void The_published_hashes_roots_and_proofs_come_out()
    {
        var vectors = Samples.Vectors("merkle.json")["merkle"];
        byte[][] hashes = [.. Hexes(vectors["leaves"]).Select(leaf => MerkleTree.LeafHash(leaf))];
        byte[][] Proof(IEnumerable<LeafRange> path) => [.. path.Select(range => MerkleTree.Root(hashes[(int)range.Start..(int)range.End]))];

        Assert.Equal(Hexes(vectors["leafHashes"]), hashes);
        Assert.All(vectors["roots"].AsArray(), root => Assert.Equal((string)root["root"], Convert.ToHexStringLower(MerkleTree.Root(hashes[..(int)root["treeSize"]]))));
        Assert.All(vectors["inclusionProofs"].AsArray(), known =>
        {
            var (index, size, proof) = ((int)known["leafIndex"], (int)known["treeSize"], Hexes(known["proof"]));
            Assert.Equal(proof, Proof(MerkleTree.InclusionPath(index, size)));
            Assert.True(MerkleTree.VerifyInclusion(index, size, hashes[index], proof, MerkleTree.Root(hashes[..size])));
        });
        Assert.All(vectors["consistencyProofs"].AsArray(), known =>
        {
            var (older, newer, proof) = ((int)known["oldSize"], (int)known["newSize"], Hexes(known["proof"]));
            Assert.Equal(proof, Proof(MerkleTree.ConsistencyPath(older, newer)));
            Assert.True(MerkleTree.VerifyConsistency(older, newer, MerkleTree.Root(hashes[..older]), MerkleTree.Root(hashes[..newer]), proof));
        });
    }

    [Fact]
    public void Every_leaf_of_every_size_has_a_proof_that_holds_only_as_it_is()
    {
        var random = new Random(1);
        foreach (var (index, size) in Pairs())
        {
            var (proof, root) = (ProofOf(MerkleTree.InclusionPath(index, size)), RootOf(new(0, size)));

            Assert.True(MerkleTree.VerifyInclusion(index, size, Leaves[index], proof, root));
            Assert.False(MerkleTree.VerifyInclusion(index, size, Leaves[index], Spoiled(proof, random), root));
            Assert.False(MerkleTree.VerifyInclusion(index + 1, size, Leaves[index], proof, root));
        }
    }

    [Fact]
    public void Every_size_is_proved_a_prefix_of_every_later_one_and_no_other_tree_is()
    {
        var random = new Random(2);
        foreach (var (older, newer) in Pairs().Select(pair => (pair.Index + 1, pair.Size)))
        {
            var (proof, oldRoot, newRoot) = (ProofOf(MerkleTree.ConsistencyPath(older, newer)), RootOf(new(0, older)), RootOf(new(0, newer)));

            Assert.True(MerkleTree.VerifyConsistency(older, newer, oldRoot, newRoot, proof));
            Assert.False(MerkleTree.VerifyConsistency(older, newer, oldRoot, newRoot, Spoiled(proof, random)));
            Assert.False(MerkleTree.VerifyConsistency(older, newer, Leaves[^1], newRoot, proof));
        }

        Assert.False(MerkleTree.VerifyConsistency(0, 1, MerkleTree.Root([]), Leaves[0], []));
        Assert.False(MerkleTree.VerifyConsistency(2, 1, Leaves[0], Leaves[0], []));
    }

    [Fact]
    public void A_frontier_resumed_at_any_size_gives_the_root_and_each_complete_node()
    {
        var nodes = 0;
        Assert.Equal(MerkleTree.Root([]), new Frontier().Root());
        for (var size = 0; size < Largest; size++)
        {
            var frontier = new Frontier(size, Frontier.Peaks(new(0, size)).Select(RootOf));

            frontier.Add(Leaves[size], (level, position, hash) =>
            {
                Assert.Equal(RootOf(new(position << level, (position + 1) << level)), hash);
                nodes++;
            });

            Assert.Equal(RootOf(new(0, size + 1)), frontier.Root());
        }

        Assert.Equal(Largest - int.PopCount(Largest), nodes);
        Assert.Throws<ArgumentException>(() => new Frontier(3, [Leaves[0]]));
    }

    private static IEnumerable<(int Index, int Size)> Pairs() => Enumerable.Range(1, Largest).SelectMany(size => Enumerable.Range(0, size).Select(index => (index, size)));

    private static byte[][] Hexes(JsonNode list) => [.. list.AsArray().Select(hex => Convert.FromHexString((string)hex))];

    private static byte[][] Spoiled(byte[][] proof, Random random) => (random.Next(3), random.Next(proof.Length)) switch
    {
        (0, var at) when proof.Length > 0 => [.. proof[..at], .. proof[(at + 1)..]],
        (1, var at) when proof.Length > 0 => [.. proof[..at], MerkleTree.LeafHash(proof[at]), .. proof[(at + 1)..]],
        _ => [.. proof, Leaves[0]],
    };

    private byte[][] ProofOf(IEnumerable<LeafRange> path) => [.. path.Select(RootOf)];

    private byte[] RootOf(LeafRange range) => _roots.TryGetValue(range, out var root) ? root : _roots[range] = MerkleTree.Root(Leaves[(int)range.Start..(int)range.End]);
}
