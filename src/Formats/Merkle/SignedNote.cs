using System.Text;
using Issuant.Formats.Jose;

namespace Issuant.Formats.Merkle;

/// <summary>A text with its signatures (c2sp.org/signed-note).</summary>
internal static class SignedNote
{
    public const int MaxLength = 256 * 1024;

    private const string Dash = "\u2014";

    public static string Sign(string text, string name, PrivateKey key)
    {
        byte[] signature = [.. VerifierKey.For(name, key.Public).Id, .. key.Sign(Encoding.UTF8.GetBytes(text))];
        return $"{text}\n{Dash} {name} {Convert.ToBase64String(signature)}\n";
    }

    /// <summary>The text, if the key has signed it. Signatures by other keys are passed over.</summary>
    public static string Open(string note, VerifierKey key)
    {
        if (note.Length > MaxLength)
            throw new FormatException($"The checkpoint is longer than {MaxLength} characters.");
        NoteText.RefuseResaved(note, "checkpoint");
        if (note.Any(letter => letter is < ' ' and not '\n'))
            throw new FormatException("The checkpoint holds a control character.");
        if (!note.EndsWith('\n'))
            throw new FormatException("The checkpoint does not end with a line end.");
        var blank = note.LastIndexOf("\n\n", StringComparison.Ordinal);
        if (blank < 0 || blank + 2 == note.Length)
            throw new FormatException("The checkpoint does not end with a blank line and then its signatures.");

        var text = note[..(blank + 1)];
        var id = key.Id;
        var signatures = note[(blank + 2)..^1].Split('\n').Select(Signature)
            .Where(signature => signature.Name == key.Name && signature.Bytes.AsSpan().StartsWith(id))
            .ToList();
        if (signatures.Count == 0)
            throw new FormatException("The checkpoint has no signature by this log key.");

        var signed = Encoding.UTF8.GetBytes(text);
        return signatures.All(signature => key.Key.Verifies(signed, signature.Bytes.AsSpan(VerifierKey.IdSize)))
            ? text
            : throw new FormatException("The checkpoint's signature is wrong.");
    }

    private static (string Name, byte[] Bytes) Signature(string line) => line.Split(' ') is [Dash, var name, var base64]
        ? (name, NoteText.Bytes(base64, "checkpoint's signature"))
        : throw new FormatException("A signature line of the checkpoint is not an em dash (in UTF-8), a name and a signature.");
}
