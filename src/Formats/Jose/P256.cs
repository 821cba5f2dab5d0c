using System.Globalization;
using System.Numerics;

namespace Issuant.Formats.Jose;

/// <summary>The curve y² = x³ - 3x + b. For public points only: nothing here takes constant time.</summary>
internal static class P256
{
    public const int CoordinateSize = 32;

    private static readonly BigInteger Prime = Hex("0ffffffff00000001000000000000000000000000ffffffffffffffffffffffff");
    private static readonly BigInteger B = Hex("05ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604b");

    public static bool Contains(ReadOnlySpan<byte> x, ReadOnlySpan<byte> y)
    {
        var (px, py) = (Number(x), Number(y));
        return px < Prime && py < Prime && py * py % Prime == YSquared(px);
    }

    /// <summary>SEC 1 §2.3.4. Where no point has this x, the result fails <see cref="Contains"/>.</summary>
    public static byte[] RecoverY(ReadOnlySpan<byte> x, bool odd)
    {
        // The prime is 3 modulo 4, which makes this power a square root.
        var root = BigInteger.ModPow(YSquared(Number(x)), (Prime + 1) / 4, Prime);
        var digits = (root.IsEven == odd ? Prime - root : root).ToByteArray(isUnsigned: true, isBigEndian: true);
        return [.. new byte[CoordinateSize - digits.Length], .. digits];
    }

    private static BigInteger YSquared(BigInteger x) => (x * x * x - 3 * x + B) % Prime;

    private static BigInteger Number(ReadOnlySpan<byte> bytes) => new(bytes, isUnsigned: true, isBigEndian: true);

    private static BigInteger Hex(string digits) => BigInteger.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
}
