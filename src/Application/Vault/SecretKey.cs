using System.Security.Cryptography;
using System.Text;
using Issuant.Domain;
using NSec.Cryptography;

namespace Issuant.Application.Vault;

/// <summary>
/// 256 secret bits, from which one key for sealing and one for MACs are derived. A sealed value is a format byte, a
/// random nonce and XChaCha20-Poly1305 ciphertext. Its context says where it belongs, and it opens nowhere else.
/// </summary>
internal sealed class SecretKey(byte[] secret)
{
    public const int Size = 32;
    private const byte Format = 1;
    private const int NonceSize = 24;
    private const int HeaderSize = 1 + NonceSize;
    private const int TagSize = 16;
    private static readonly AeadAlgorithm Aead = AeadAlgorithm.XChaCha20Poly1305;

    private byte[]? _sealing;
    private byte[]? _signing;
    private Key? _kept;
    private int _holds;

    public static SecretKey Generate() => new(RandomNumberGenerator.GetBytes(Size));

    /// <summary>For a key that lives as long as the process. Threads may share it.</summary>
    public SecretKey KeepImported()
    {
        _holds++;
        _kept ??= SealingKey();
        return this;
    }

    /// <summary>
    /// Lets one caller's uses share an import. NSec maps guarded pages for each, which costs more than sealing does, and
    /// a process may map too few of them to leave their release to the collector.
    /// </summary>
    public IDisposable Hold()
    {
        _holds++;
        return new Release(this);
    }

    public Sealed Wrap(SecretKey key, string context) => Seal(key.Secret, context);

    public SecretKey Unwrap(Sealed wrapped, string context) => new(Open(wrapped, context));

    public Sealed Seal(ReadOnlySpan<byte> plaintext, string context) => new(Convert.ToBase64String(SealBytes(plaintext, context)));

    public byte[] Open(Sealed value, string context) =>
        TryOpen(Convert.FromBase64String(value.Base64), context)
        ?? throw new CryptographicException("A sealed value does not open: it was changed, moved, or sealed under another key.");

    public byte[] SealBytes(ReadOnlySpan<byte> plaintext, string context)
    {
        var box = new byte[HeaderSize + plaintext.Length + TagSize];
        box[0] = Format;
        RandomNumberGenerator.Fill(box.AsSpan(1, NonceSize));
        using var imported = ImportForOneUse();
        Aead.Encrypt(imported ?? _kept!, box.AsSpan(1, NonceSize), Encoding.UTF8.GetBytes(context), plaintext, box.AsSpan(HeaderSize));
        return box;
    }

    public byte[]? TryOpen(ReadOnlySpan<byte> box, string context)
    {
        if (box.Length < HeaderSize + TagSize || box[0] != Format)
            return null;

        using var imported = ImportForOneUse();
        return Aead.Decrypt(imported ?? _kept!, box.Slice(1, NonceSize), Encoding.UTF8.GetBytes(context), box[HeaderSize..]);
    }

    public byte[] Mac(string text) => HMACSHA256.HashData(_signing ??= HMACSHA256.HashData(secret, "mac"u8), Encoding.UTF8.GetBytes(text));

    public Guid MacAsId(string text) => new(Mac(text).AsSpan(0, 16), bigEndian: true);

    private byte[] Secret => secret;

    private Key? ImportForOneUse()
    {
        if (_holds == 0)
            return SealingKey();

        _kept ??= SealingKey();
        return null;
    }

    private Key SealingKey() => Key.Import(Aead, _sealing ??= HMACSHA256.HashData(secret, "seal"u8), KeyBlobFormat.RawSymmetricKey);

    private sealed class Release(SecretKey key) : IDisposable
    {
        public void Dispose()
        {
            if (--key._holds > 0)
                return;

            key._kept?.Dispose();
            key._kept = null;
        }
    }
}
