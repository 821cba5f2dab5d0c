using System.Globalization;

namespace Issuant.Formats.Merkle;

/// <summary>The values in C2SP's text formats. Each has one spelling, so that no byte can change unnoticed.</summary>
internal static class NoteText
{
    public static byte[] Bytes(string base64, string what)
    {
        var bytes = new byte[base64.Length];
        return Convert.TryFromBase64String(base64, bytes, out var length) && Convert.ToBase64String(bytes, 0, length) == base64
            ? bytes[..length]
            : throw new FormatException($"The {what} is not standard, padded base64.");
    }

    public static byte[] Hash(string base64, string what) =>
        Bytes(base64, what) is { Length: MerkleTree.HashSize } hash
            ? hash
            : throw new FormatException($"The {what} is not {MerkleTree.HashSize} bytes long.");

    public static long Number(string digits, string what) =>
        long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number.ToString(CultureInfo.InvariantCulture) == digits
            ? number
            : throw new FormatException($"The {what} is not a decimal number without leading zeros.");

    public static void RefuseResaved(string text, string what)
    {
        if (text.StartsWith('\uFEFF'))
            throw new FormatException($"The {what} starts with a byte order mark, so some tool has saved it again. Use the original file.");
        if (text.Contains('\r', StringComparison.Ordinal))
            throw new FormatException($"The {what} has Windows line ends (CRLF), so some tool has saved it again. Use the original file.");
    }
}
