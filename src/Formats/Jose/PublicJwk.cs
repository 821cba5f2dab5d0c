using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using NSec.Cryptography;

namespace Issuant.Formats.Jose;

/// <summary>A P-256 or Ed25519 public key. Two are equal when they are the same key.</summary>
internal sealed record PublicJwk
{
    private const int CoordinateSize = 32;
    private const int CoordinateCharacters = 43;
    private const int SignatureSize = 64;

    // RFC 7518 §6.2.2, §6.3.2 and §6.4.1.
    private static readonly string[] PrivateMembers = ["d", "p", "q", "dp", "dq", "qi", "oth", "k"];

    // Beside the record and not in it, so that equality is still the key's.
    private static readonly ConditionalWeakTable<PublicJwk, ECDsa> Imported = [];

    private PublicJwk(string x, string? y) => (X, Y) = (x, y);

    public string X { get; }

    /// <summary>Null for Ed25519.</summary>
    public string? Y { get; }

    public string Algorithm => Y is null ? Algorithms.EdDSA : Algorithms.ES256;

    /// <summary>RFC 7638, with SHA-256.</summary>
    public string Thumbprint => Base64Url.EncodeToString(SHA256.HashData(JsonText.ToUtf8(ToJson())));

    public static PublicJwk Parse(JsonNode? node)
    {
        if (node is not JsonObject jwk)
            throw new FormatException("The JWK is not a JSON object.");
        if (PrivateMembers.Any(jwk.ContainsKey))
            throw new FormatException("The JWK holds a private key.");
        if (jwk.Text("use") == "enc")
            throw new FormatException("The JWK is for encryption, not for signing.");

        return (jwk.Text("kty"), jwk.Text("crv")) switch
        {
            ("EC", "P-256") => FromP256(Coordinate(jwk, "x"), Coordinate(jwk, "y")),
            ("OKP", "Ed25519") => FromEd25519(Coordinate(jwk, "x")),
            _ => throw new FormatException("The JWK is neither an EC P-256 key nor an OKP Ed25519 key."),
        };
    }

    public static PublicJwk FromP256(ReadOnlySpan<byte> x, ReadOnlySpan<byte> y) =>
        x.Length == CoordinateSize && y.Length == CoordinateSize && P256.Contains(x, y)
            ? new(Base64Url.EncodeToString(x), Base64Url.EncodeToString(y))
            : throw new FormatException("The key is not a point on P-256.");

    /// <summary>The point is checked with each signature: one off the curve, or of small order, verifies nothing.</summary>
    public static PublicJwk FromEd25519(ReadOnlySpan<byte> x) =>
        x.Length == CoordinateSize
            ? new(Base64Url.EncodeToString(x), null)
            : throw new FormatException($"The Ed25519 key is not {CoordinateSize} bytes long.");

    /// <summary>The required members alone, in the order that a thumbprint needs.</summary>
    public JsonObject ToJson() => Y is null
        ? new() { ["crv"] = "Ed25519", ["kty"] = "OKP", ["x"] = X }
        : new() { ["crv"] = "P-256", ["kty"] = "EC", ["x"] = X, ["y"] = Y };

    /// <summary>For a key that checks many signatures, so that it is imported only once.</summary>
    public PublicJwk KeepImported()
    {
        if (Y is not null)
            Imported.GetValue(this, key => key.ImportP256());
        return this;
    }

    public bool Verifies(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature)
    {
        if (signature.Length != SignatureSize)
            return false;

        if (Y is null)
        {
            var ed25519 = SignatureAlgorithm.Ed25519;
            return ed25519.Verify(PublicKey.Import(ed25519, Base64Url.DecodeFromChars(X), KeyBlobFormat.RawPublicKey), data, signature);
        }

        if (Imported.TryGetValue(this, out var kept))
        {
            lock (kept)
                return kept.VerifyData(data, signature, HashAlgorithmName.SHA256);
        }

        using var key = ImportP256();
        return key.VerifyData(data, signature, HashAlgorithmName.SHA256);
    }

    private ECDsa ImportP256() =>
        ECDsa.Create(new ECParameters { Curve = ECCurve.NamedCurves.nistP256, Q = new() { X = Base64Url.DecodeFromChars(X), Y = Base64Url.DecodeFromChars(Y) } });

    private static byte[] Coordinate(JsonObject jwk, string name) =>
        jwk.Text(name) is { Length: CoordinateCharacters } text
            ? Base64UrlText.Decode(text, $"JWK member {name}")
            : throw new FormatException($"The JWK member {name} is not {CoordinateSize} bytes in unpadded base64url.");
}
