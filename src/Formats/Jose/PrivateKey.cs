using System.Security.Cryptography;
using NSec.Cryptography;

namespace Issuant.Formats.Jose;

/// <summary>A signing key, safe for concurrent use.</summary>
internal sealed class PrivateKey : IDisposable
{
    private readonly ECDsa? p256;
    private readonly Key? ed25519;

    // NSec's keys may be shared between threads; ECDsa makes no such promise.
    private readonly Lock p256InUse = new();

    private PrivateKey(ECDsa key)
    {
        var point = key.ExportParameters(includePrivateParameters: false).Q;
        Public = PublicJwk.FromP256(point.X, point.Y);
        p256 = key;
    }

    private PrivateKey(Key key)
    {
        Public = PublicJwk.FromEd25519(key.PublicKey.Export(KeyBlobFormat.RawPublicKey));
        ed25519 = key;
    }

    public PublicJwk Public { get; }

    public string Algorithm => Public.Algorithm;

    private static KeyCreationParameters Exportable => new() { ExportPolicy = KeyExportPolicies.AllowPlaintextExport };

    public static PrivateKey Generate(string algorithm) => algorithm switch
    {
        Algorithms.ES256 => new(ECDsa.Create(ECCurve.NamedCurves.nistP256)),
        Algorithms.EdDSA => new(Key.Create(SignatureAlgorithm.Ed25519, Exportable)),
        _ => throw UnknownAlgorithm(),
    };

    /// <summary>Reads what <see cref="Export"/> wrote.</summary>
    public static PrivateKey Import(string algorithm, ReadOnlySpan<byte> exported) => algorithm switch
    {
        Algorithms.ES256 => ImportP256(exported),
        Algorithms.EdDSA => Key.TryImport(SignatureAlgorithm.Ed25519, exported, KeyBlobFormat.RawPrivateKey, out var key, Exportable)
            ? new(key!)
            : throw new FormatException("The private key is not a 32-byte Ed25519 seed."),
        _ => throw UnknownAlgorithm(),
    };

    /// <summary>PKCS #8 for ES256, the 32-byte seed for EdDSA. Stored keys depend on both.</summary>
    public byte[] Export()
    {
        if (ed25519 is not null)
            return ed25519.Export(KeyBlobFormat.RawPrivateKey);
        lock (p256InUse)
            return p256!.ExportPkcs8PrivateKey();
    }

    /// <summary>The 64-byte signature that JWS expects.</summary>
    public byte[] Sign(ReadOnlySpan<byte> data)
    {
        if (ed25519 is not null)
            return SignatureAlgorithm.Ed25519.Sign(ed25519, data);

        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(data, hash);
        lock (p256InUse)
            return p256!.SignHash(hash);
    }

    public void Dispose()
    {
        ed25519?.Dispose();
        lock (p256InUse)
            p256?.Dispose();
    }

    private static PrivateKey ImportP256(ReadOnlySpan<byte> pkcs8)
    {
        var key = ECDsa.Create();
        try
        {
            key.ImportPkcs8PrivateKey(pkcs8, out var read);
            return read == pkcs8.Length ? new(key) : throw new FormatException();
        }
        catch (Exception fault) when (fault is CryptographicException or FormatException or PlatformNotSupportedException)
        {
            key.Dispose();
            throw new FormatException("The private key is not a P-256 key in PKCS #8.");
        }
    }

    private static FormatException UnknownAlgorithm() => new("The algorithm is neither ES256 nor EdDSA.");
}
