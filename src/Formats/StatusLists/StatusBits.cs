using System.Buffers.Binary;
using System.Buffers.Text;
using System.IO.Compression;

namespace Issuant.Formats.StatusLists;

/// <summary>The entries of a Token Status List, packed from each byte's least significant bit.</summary>
internal sealed class StatusBits
{
    public const int MaxEntries = 1 << 24;

    private readonly int bits;

    public StatusBits(int entries, int bits = 2)
    {
        CheckShape(entries, bits);
        (this.bits, Count, Bytes) = (bits, entries, new byte[(entries * bits + 7) / 8]);
    }

    private StatusBits(byte[] bytes, int bits) => (this.bits, Count, Bytes) = (bits, bytes.Length * 8 / bits, bytes);

    public int Count { get; }

    /// <summary>The list's own storage, not a copy.</summary>
    public byte[] Bytes { get; }

    private int Mask => (1 << bits) - 1;

    public int this[int index]
    {
        get
        {
            var (at, shift) = Locate(index);
            return (Bytes[at] >> shift) & Mask;
        }
        set
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)value, (uint)Mask, nameof(value));
            var (at, shift) = Locate(index);
            Bytes[at] = (byte)((Bytes[at] & ~(Mask << shift)) | (value << shift));
        }
    }

    /// <summary>A view of the bytes: setting an entry changes them.</summary>
    public static StatusBits From(byte[] bytes, int bits = 2)
    {
        CheckBits(bits);
        CheckShape(bytes.LongLength * 8 / bits, bits);
        return new(bytes, bits);
    }

    public static StatusBits Decode(string lst, int bits)
    {
        CheckBits(bits);
        var maxBytes = MaxEntries / 8 * bits;
        if (lst.Length > 2 * maxBytes)
            throw TooLarge();

        var compressed = Base64UrlText.Decode(lst, "status list");
        var bytes = Inflate(compressed, maxBytes);

        // ZLibStream takes a stream that was cut short for a shorter list.
        if (compressed.Length < sizeof(uint) || BinaryPrimitives.ReadUInt32BigEndian(compressed.AsSpan(^sizeof(uint))) != Adler32(bytes))
            throw new FormatException("The status list does not end in its ZLIB checksum.");
        return From(bytes, bits);
    }

    /// <summary>The value of <c>lst</c>.</summary>
    public string Encode()
    {
        using var compressed = new MemoryStream();
        using (var zlib = new ZLibStream(compressed, CompressionLevel.Optimal))
            zlib.Write(Bytes);
        return Base64Url.EncodeToString(compressed.ToArray());
    }

    private (int At, int Shift) Locate(int index)
    {
        // The index stays out of the message, because it identifies a credential.
        if (index < 0 || index >= Count)
            throw new ArgumentOutOfRangeException(nameof(index), "The index is outside the status list.");
        return Math.DivRem(index * bits, 8);
    }

    private static byte[] Inflate(byte[] compressed, int maxBytes)
    {
        using var zlib = new ZLibStream(new MemoryStream(compressed), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        Span<byte> chunk = stackalloc byte[8192];
        try
        {
            for (int read; bytes.Length <= maxBytes && (read = zlib.Read(chunk)) > 0;)
                bytes.Write(chunk[..read]);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            throw new FormatException("The status list is not ZLIB data.");
        }
        return bytes.Length <= maxBytes ? bytes.ToArray() : throw TooLarge();
    }

    // RFC 1950 §8.2.
    private static uint Adler32(byte[] bytes)
    {
        const uint Modulus = 65521;
        uint low = 1, high = 0;
        foreach (var b in bytes)
        {
            low = (low + b) % Modulus;
            high = (high + low) % Modulus;
        }
        return (high << 16) | low;
    }

    private static void CheckBits(int bits)
    {
        if (bits is not (1 or 2 or 4 or 8))
            throw new FormatException("A status list has 1, 2, 4 or 8 bits an entry.");
    }

    private static void CheckShape(long entries, int bits)
    {
        CheckBits(bits);
        if (entries < 1)
            throw new FormatException("The status list has no entries.");
        if (entries > MaxEntries)
            throw TooLarge();
    }

    private static FormatException TooLarge() => new($"The status list has more than {MaxEntries} entries.");
}
