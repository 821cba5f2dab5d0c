using System.Buffers.Text;
using Issuant.Formats.Jose;
using SimpleBase;

namespace Issuant.Formats.Dids;

/// <summary>The DID methods whose identifier is the key itself: did:jwk and did:key.</summary>
internal static class KeyDid
{
    public const int MaxLength = 2048;

    private const string JwkPrefix = "did:jwk:";
    private const string KeyPrefix = "did:key:";

    public static PublicJwk Resolve(string didOrDidUrl)
    {
        if (didOrDidUrl.Length > MaxLength)
            throw new FormatException($"The DID is longer than {MaxLength} characters.");

        var parts = didOrDidUrl.Split('#', 2);
        var (did, fragment) = (parts[0], parts.ElementAtOrDefault(1));

        if (did.StartsWith(JwkPrefix, StringComparison.Ordinal))
        {
            if (fragment is not (null or "0"))
                throw new FormatException("The fragment of a did:jwk must be 0.");
            return PublicJwk.Parse(Base64UrlText.DecodeObject(did.AsSpan(JwkPrefix.Length), "did:jwk"));
        }

        if (did.StartsWith(KeyPrefix, StringComparison.Ordinal))
        {
            var multibase = did[KeyPrefix.Length..];
            if (fragment is not null && fragment != multibase)
                throw new FormatException("The fragment of a did:key must repeat its key.");
            return FromMulticodec(DecodeBase58(multibase));
        }

        throw new FormatException("The DID is neither a did:jwk nor a did:key.");
    }

    public static string WithoutFragment(string didOrDidUrl) => didOrDidUrl.Split('#')[0];

    /// <summary>The DID URL of the one signing key that a did:jwk or did:key has.</summary>
    public static string KeyIdOf(string did) =>
        did.StartsWith(KeyPrefix, StringComparison.Ordinal) ? $"{did}#{did[KeyPrefix.Length..]}" : $"{did}#0";

    public static string DidJwk(PublicJwk key) => JwkPrefix + Base64UrlText.Encode(key.ToJson());

    public static string DidKey(PublicJwk key)
    {
        var x = Base64Url.DecodeFromChars(key.X);
        byte[] multicodec = key.Y is null
            ? [0xed, 0x01, .. x]
            : [0x80, 0x24, (byte)(2 + Base64Url.DecodeFromChars(key.Y)[^1] % 2), .. x];
        return $"{KeyPrefix}z{Base58.Bitcoin.Encode(multicodec)}";
    }

    // Each starts with its codec as a varint: ed25519-pub 0xed, p256-pub 0x1200, jwk_jcs-pub 0xeb51.
    private static PublicJwk FromMulticodec(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xed, 0x01, .. var x] => PublicJwk.FromEd25519(x),
        [0x80, 0x24, (2 or 3) and var sign, .. { Length: P256.CoordinateSize } x] => PublicJwk.FromP256(x, P256.RecoverY(x, odd: sign == 3)),
        [0x80, 0x24, ..] => throw new FormatException("The P-256 key of the did:key is not a compressed point."),
        [0xd1, 0xd6, 0x03, .. var jwk] => PublicJwk.Parse(JsonText.Parse(jwk)),
        _ => throw new FormatException("The did:key holds neither an Ed25519 key nor a P-256 key."),
    };

    private static byte[] DecodeBase58(string multibase) =>
        multibase is ['z', _, ..] && !multibase.AsSpan(1).ContainsAnyExcept(Base58.Bitcoin.Alphabet.Value)
            ? Base58.Bitcoin.Decode(multibase.AsSpan(1))
            : throw new FormatException("The did:key is not z followed by base58btc.");
}
