using System.Buffers.Binary;
using System.Numerics;
using System.Security.Cryptography;

namespace Issuant.Formats.StatusLists;

/// <summary>
/// A keyed shuffle of [0, size), which turns a counter into unique and unpredictable status indices.
/// Stored lists depend on its outputs, so they must never change. Safe for concurrent use.
/// </summary>
internal sealed class IndexPermutation
{
    private const int KeySize = 32;

    // As many as FF1 (NIST SP 800-38G), which is also a Feistel network over a small domain.
    private const int Rounds = 10;

    private readonly byte[] key;
    private readonly int size;
    private readonly int width;

    public IndexPermutation(ReadOnlySpan<byte> key32, int size)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(key32.Length, KeySize);
        ArgumentOutOfRangeException.ThrowIfLessThan(size, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(size, StatusBits.MaxEntries);

        key = key32.ToArray();
        this.size = size;
        width = Math.Max(2, BitOperations.Log2((uint)size - 1) + 1);
    }

    public int this[int position]
    {
        get
        {
            if (position < 0 || position >= size)
                throw new ArgumentOutOfRangeException(nameof(position), "The position is outside the permutation.");

            // Cycle walking: the network shuffles the next power of two, and its cycle leads back into range.
            var index = position;
            do
                index = Feistel(index);
            while (index >= size);
            return index;
        }
    }

    private int Feistel(int value)
    {
        Span<byte> message = stackalloc byte[9];
        Span<byte> mac = stackalloc byte[HMACSHA256.HashSizeInBytes];
        BinaryPrimitives.WriteInt32BigEndian(message, size);

        // With an odd width the halves differ by a bit, and trade sizes each round.
        var rightBits = width / 2;
        for (byte round = 0; round < Rounds; round++)
        {
            var leftBits = width - rightBits;
            var (left, right) = (value >> rightBits, LowBits(value, rightBits));
            message[4] = round;
            BinaryPrimitives.WriteInt32BigEndian(message[5..], right);
            HMACSHA256.HashData(key, message, mac);

            value = (right << leftBits) | LowBits(left ^ BinaryPrimitives.ReadInt32BigEndian(mac), leftBits);
            rightBits = leftBits;
        }
        return value;
    }

    private static int LowBits(int value, int count) => value & ((1 << count) - 1);
}
