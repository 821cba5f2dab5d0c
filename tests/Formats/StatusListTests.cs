using System.Buffers.Text;
using Issuant.Formats.StatusLists;
using static Issuant.Tests.Formats.Samples;

namespace Issuant.Tests.Formats;

public class StatusListTests
{
    private static readonly byte[] Key = [.. Enumerable.Range(0, 32).Select(n => (byte)n)];

    [Fact]
    public void The_published_lists_are_read_and_rebuilt_bit_for_bit()
    {
        var vectors = Vectors("token-status-list.json")["lists"]!.AsArray();
        Assert.Equal(6, vectors.Count);
        foreach (var vector in vectors)
        {
            var published = StatusBits.Decode((string)vector["lst"], (int)vector["bits"]);
            var rebuilt = new StatusBits((int)vector["entries"], (int)vector["bits"]);
            foreach (var entry in vector["statuses"].AsArray())
            {
                Assert.Equal((int)entry["status"], published[(int)entry["idx"]]);
                rebuilt[(int)entry["idx"]] = (int)entry["status"];
            }

            Assert.Equal(rebuilt.Count, published.Count);
            Assert.Equal(published.Bytes, rebuilt.Bytes);
        }
    }

    [Fact]
    public void The_first_entry_is_in_the_least_significant_bits() =>
        Assert.Equal([0b0000_0001, 0b0000_1000], new StatusBits(8) { [0] = 1, [5] = 2 }.Bytes);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void A_list_holds_the_last_value_of_each_entry_through_encoding(int bits)
    {
        var random = new Random(bits);
        var expected = new int[1001];
        var list = new StatusBits(expected.Length, bits);
        for (var i = 0; i < 5000; i++)
        {
            var index = random.Next(expected.Length);
            list[index] = expected[index] = random.Next(1 << bits);
        }

        var decoded = StatusBits.Decode(list.Encode(), bits);

        Assert.Equal(expected, expected.Select((_, index) => decoded[index]));
    }

    [Fact]
    public void An_index_or_a_value_out_of_range_is_a_fault()
    {
        var list = new StatusBits(5);

        Assert.Throws<ArgumentOutOfRangeException>(() => list[5]);
        Assert.Throws<ArgumentOutOfRangeException>(() => list[-1]);
        Assert.Throws<ArgumentOutOfRangeException>(() => list[0] = 4);
        Assert.Throws<ArgumentOutOfRangeException>(() => new IndexPermutation(Key, 5)[5]);
    }

    [Fact]
    public void A_list_that_is_cut_short_or_bent_is_never_read_as_another()
    {
        var list = new StatusBits(4096) { [7] = 1, [4000] = 2 };
        var compressed = Base64Url.DecodeFromChars(list.Encode());

        for (var length = 0; length < compressed.Length; length++)
            AssertRefused("ZLIB", () => StatusBits.Decode(Base64Url.EncodeToString(compressed.AsSpan(..length)), 2));
        Bend(list.Encode(), lst => Assert.Equal(list.Bytes, StatusBits.Decode(lst, 2).Bytes));
    }

    [Fact]
    public void Decompression_stops_at_the_limit()
    {
        var largest = new StatusBits(StatusBits.MaxEntries, bits: 2).Encode();

        Assert.Equal(StatusBits.MaxEntries, StatusBits.Decode(largest, 2).Count);
        AssertRefused("more than", () => StatusBits.Decode(largest, 1));
        AssertRefused("bits", () => StatusBits.Decode(largest, 3));
    }

    [Fact]
    public void A_permutation_gives_every_index_once()
    {
        foreach (var size in Enumerable.Range(1, 33).Concat([255, 256, 257, 2000]))
        {
            var permutation = new IndexPermutation(Key, size);
            Assert.Equal(Enumerable.Range(0, size), ParallelEnumerable.Range(0, size).Select(position => permutation[position]).ToArray().Order());
        }
    }

    // Stored lists depend on these for ever. If this fails, the code is wrong.
    [Theory]
    [InlineData(5, new[] { 0, 4, 3, 1, 2 })]
    [InlineData(1000, new[] { 971, 729, 473, 253, 264 })]
    [InlineData(131072, new[] { 114679, 109808, 35996, 41528, 29318 })]
    [InlineData(1 << 24, new[] { 5765326, 6879555, 14020193, 8313727, 596911 })]
    public void A_permutation_never_changes(int size, int[] firstFourAndLast)
    {
        var permutation = new IndexPermutation(Key, size);
        Assert.Equal(firstFourAndLast, new[] { 0, 1, 2, 3, size - 1 }.Select(position => permutation[position]));
    }

    [Fact]
    public void Another_key_gives_an_unrelated_order()
    {
        var (one, other) = (new IndexPermutation(Key, 1000), new IndexPermutation(new byte[32], 1000));
        Assert.InRange(Enumerable.Range(0, 1000).Count(position => one[position] == other[position]), 0, 6);
    }
}
