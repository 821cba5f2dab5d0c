using System.Buffers.Text;
using System.IO.Compression;

namespace Issuant.Formats.StatusLists;

/// <summary>W3C Bitstring Status List. Unlike a Token Status List, it counts from the most significant bit and uses GZIP.</summary>
internal static class Bitstring
{
    public const int MinEntries = 131_072;

    public static string Encode(int entries, Func<int, bool> isSet)
    {
        var bytes = new byte[(Math.Max(entries, MinEntries) + 7) / 8];
        foreach (var index in Enumerable.Range(0, entries).Where(isSet))
            bytes[index / 8] |= (byte)(0x80 >> (index % 8));

        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(bytes);
        return $"u{Base64Url.EncodeToString(packed.ToArray())}";
    }
}
