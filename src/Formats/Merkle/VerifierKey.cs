using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Issuant.Formats.Jose;

namespace Issuant.Formats.Merkle;

/// <summary>A log's named Ed25519 key (c2sp.org/signed-note).</summary>
internal sealed record VerifierKey
{
    public const int IdSize = 4;

    private const byte Ed25519 = 1;

    private VerifierKey(string name, PublicJwk key) => (Name, Key) = (name, key);

    public string Name { get; }

    public PublicJwk Key { get; }

    public byte[] Id => SHA256.HashData([.. Encoding.UTF8.GetBytes(Name), (byte)'\n', .. Encoded])[..IdSize];

    private byte[] Encoded => [Ed25519, .. Base64Url.DecodeFromChars(Key.X)];

    public static VerifierKey For(string name, PublicJwk key)
    {
        if (name.Length == 0 || name.Any(letter => letter == '+' || char.IsWhiteSpace(letter) || char.IsControl(letter)))
            throw new FormatException("The log key's name is empty, or holds a plus, a space or a control character.");
        return key.Algorithm == Algorithms.EdDSA ? new(name, key) : throw new FormatException("The log key is not an Ed25519 key.");
    }

    public static VerifierKey Parse(string text)
    {
        if (text.Split('+', 3) is not [var name, var id, var base64])
            throw new FormatException("The log key is not of the form name+id+key.");
        if (NoteText.Bytes(base64, "log key's last part") is not [Ed25519, .. var raw])
            throw new FormatException("The log key is not an Ed25519 key.");

        var key = For(name, PublicJwk.FromEd25519(raw));
        return Convert.ToHexStringLower(key.Id) == id ? key : throw new FormatException("The log key's id does not fit its name and key.");
    }

    public override string ToString() => $"{Name}+{Convert.ToHexStringLower(Id)}+{Convert.ToBase64String(Encoded)}";
}
