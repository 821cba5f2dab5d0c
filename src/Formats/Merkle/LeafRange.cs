namespace Issuant.Formats.Merkle;

/// <summary>The leaves from <paramref name="Start"/> up to, but without, <paramref name="End"/>.</summary>
internal readonly record struct LeafRange(long Start, long End)
{
    public long Length => End - Start;
}
