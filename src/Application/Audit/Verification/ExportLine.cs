using System.Buffers.Text;
using Issuant.Formats.Merkle;

namespace Issuant.Application.Audit.Verification;

internal enum LineKind
{
    Intact,
    Edited,
    Removed,
    Unlogged,
    Resaved,
    Malformed,
}

/// <summary>A line after the first, judged by itself. Only one spelling is taken, so that every byte counts.</summary>
/// <param name="Hash">The leaf's hash as it was logged.</param>
internal readonly record struct ExportLine(LineKind Kind, long Index = 0, byte[]? Hash = null, Entry? Entry = null)
{
    private const int HashCharacters = 44;

    public static ExportLine Read(ReadOnlySpan<byte> line, bool withEvent)
    {
        if (line is not [.. var rest, (byte)'}'])
            return new(line is [.., (byte)'\r'] ? LineKind.Resaved : LineKind.Malformed);
        if (Skip(ref rest, """{"unlogged":"""u8))
            return new(LineKind.Unlogged, Entry: Entry.Read(rest, withEvent: false));

        if (!(Skip(ref rest, """{"index":"""u8) && TakeIndex(ref rest) is { } index
            && Skip(ref rest, ",\"hash\":\""u8) && TakeHash(ref rest) is { } hash && Skip(ref rest, "\",\"entry\":"u8)))
            return new(LineKind.Malformed);

        return rest.SequenceEqual("null"u8) ? new(LineKind.Removed, index, hash)
            : MerkleTree.LeafHash(rest).AsSpan().SequenceEqual(hash) ? new(LineKind.Intact, index, hash, Entry.Read(rest, withEvent))
            : new(LineKind.Edited, index, hash, Entry.Read(rest, withEvent: false));
    }

    private static bool Skip(ref ReadOnlySpan<byte> rest, ReadOnlySpan<byte> expected)
    {
        var found = rest.StartsWith(expected);
        rest = found ? rest[expected.Length..] : rest;
        return found;
    }

    private static long? TakeIndex(ref ReadOnlySpan<byte> rest)
    {
        if (rest is not ([>= (byte)'1' and <= (byte)'9', ..] or [(byte)'0', (byte)',', ..]) || !Utf8Parser.TryParse(rest, out long index, out var length))
            return null;
        rest = rest[length..];
        return index;
    }

    private static byte[]? TakeHash(ref ReadOnlySpan<byte> rest)
    {
        if (rest.Length < HashCharacters)
            return null;

        var hash = new byte[MerkleTree.HashSize];
        Span<byte> respelled = stackalloc byte[HashCharacters];
        Base64.DecodeFromUtf8(rest[..HashCharacters], hash, out _, out _);
        Base64.EncodeToUtf8(hash, respelled, out _, out _);
        var found = rest.StartsWith(respelled);
        rest = rest[HashCharacters..];
        return found ? hash : null;
    }
}
