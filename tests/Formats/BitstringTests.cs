using System.Buffers.Text;
using System.IO.Compression;
using Issuant.Formats.StatusLists;

namespace Issuant.Tests.Formats;

public sealed class BitstringTests
{
    [Fact]
    public void Bits_are_in_the_vectors_order_and_a_short_list_is_padded_to_the_standards_minimum()
    {
        var vectors = Samples.Vectors("bitstring-status-list.json");
        var set = vectors["derived_bit_order_case"]["set_indices"].AsArray().Select(index => (int)index).ToHashSet();

        Assert.Equal(Unpack((string)vectors["derived_bit_order_case"]["encodedList"]), Unpack(Bitstring.Encode(Bitstring.MinEntries, set.Contains)));
        Assert.Equal(Unpack((string)vectors["published"]["status_list_credential"]["credentialSubject"]["encodedList"]), Unpack(Bitstring.Encode(64, _ => false)));
    }

    private static byte[] Unpack(string list)
    {
        using var gzip = new GZipStream(new MemoryStream(Base64Url.DecodeFromChars(list.AsSpan(1))), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        gzip.CopyTo(bytes);
        return bytes.ToArray();
    }
}
