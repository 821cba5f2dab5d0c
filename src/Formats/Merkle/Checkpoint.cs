using Issuant.Formats.Jose;

namespace Issuant.Formats.Merkle;

/// <summary>A log's statement of its size and root (c2sp.org/tlog-checkpoint).</summary>
internal sealed record Checkpoint(string Origin, long Size, byte[] Root)
{
    public static Checkpoint Open(string note, VerifierKey key)
    {
        if (SignedNote.Open(note, key)[..^1].Split('\n') is not [var origin, var size, var root, .. var extensions] || extensions.Contains(""))
            throw new FormatException("The signed text is not a checkpoint: an origin, a size and a root, a line each.");
        return origin == key.Name
            ? new(origin, NoteText.Number(size, "checkpoint's size"), NoteText.Hash(root, "checkpoint's root"))
            : throw new FormatException("The checkpoint is of another log than the one that the key names.");
    }

    /// <summary>The whole note. The key's name is the origin.</summary>
    public string Sign(PrivateKey ed25519) => SignedNote.Sign($"{Origin}\n{Size}\n{Convert.ToBase64String(Root)}\n", Origin, ed25519);

    public bool Equals(Checkpoint? other) =>
        other is not null && (Origin, Size) == (other.Origin, other.Size) && Root.AsSpan().SequenceEqual(other.Root);

    public override int GetHashCode() => HashCode.Combine(Origin, Size);
}
