namespace Issuant.Formats.Merkle;

/// <summary>A portable proof of inclusion (c2sp.org/tlog-proof), whose "extra" line carries the entry itself.</summary>
internal static class TlogProof
{
    private const string Heading = "c2sp.org/tlog-proof@v1";

    public static string Write(byte[] entry, long index, IEnumerable<byte[]> path, string checkpointNote) =>
        string.Join('\n', [Heading, $"extra {Convert.ToBase64String(entry)}", $"index {index}", .. path.Select(Convert.ToBase64String), "", checkpointNote]);

    /// <summary>Reads the parts, and checks none of them against another.</summary>
    public static (byte[] Entry, long Index, IReadOnlyList<byte[]> Path, string CheckpointNote) Parse(string text)
    {
        NoteText.RefuseResaved(text, "proof");
        if (text.Split("\n\n", 2) is not [var head, var note] || head.Split('\n') is not [Heading, var extra, var index, .. var path])
            throw new FormatException($"The proof is not in the format {Heading}.");

        return (
            NoteText.Bytes(ValueOf("extra", extra), "proof's entry"),
            NoteText.Number(ValueOf("index", index), "proof's index"),
            [.. path.Select(hash => NoteText.Hash(hash, "proof's hash"))],
            note);
    }

    private static string ValueOf(string name, string line) => line.Split(' ') is [var first, var value] && first == name
        ? value
        : throw new FormatException($"The proof has no {name} line where one belongs.");
}
