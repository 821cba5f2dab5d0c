using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Vault;
using Issuant.Formats;
using Issuant.Formats.Jose;
using Jose;
using Base64Url = System.Buffers.Text.Base64Url;

namespace Issuant.Application.Issuances;

/// <summary>Where and how a wallet wants its answer encrypted.</summary>
internal sealed record Recipient(PublicJwk Key, string? Kid, JweEncryption Cipher)
{
    /// <exception cref="FormatException">It is not something that this issuer can do.</exception>
    public static Recipient Parse(JsonNode asked)
    {
        if (asked is not JsonObject parameters || parameters["jwk"] is not JsonObject jwk)
            throw new FormatException("credential_response_encryption needs a jwk.");
        // Drafts 13 to 15 put alg beside the key.
        if ((jwk.Text("alg") ?? parameters.Text("alg")) is not Encryption.Algorithm || jwk.Text("crv") is not "P-256" || parameters.ContainsKey("zip"))
            throw new FormatException($"Responses are encrypted by {Encryption.Algorithm} to a P-256 key, without zip.");

        var bare = jwk.DeepClone().AsObject();
        Array.ForEach(["use", "alg", "key_ops"], purpose => bare.Remove(purpose));
        return new(PublicJwk.Parse(bare), jwk.Text("kid"), Encryption.CipherOf(parameters.Text("enc")));
    }

    public string Encrypt(JsonObject body)
    {
        var key = Key.ToJson();
        var header = Kid is null ? null : new Dictionary<string, object> { ["kid"] = Kid };
        return JWT.EncodeBytes(JsonText.ToUtf8(body), new Jwk(crv: "P-256", x: key.Text("x"), y: key.Text("y")), JweAlgorithm.ECDH_ES, Cipher, extraHeaders: header);
    }
}

/// <summary>The key that wallets encrypt their requests to (OpenID4VCI §10).</summary>
internal sealed class Encryption(KeyStore store)
{
    public const string Algorithm = "ECDH-ES";
    public static readonly string[] Ciphers = ["A128GCM", "A256GCM"];

    private ECParameters? _key;

    public static JweEncryption CipherOf(string? name) =>
        Ciphers.Contains(name) ? Enum.Parse<JweEncryption>(name!) : throw new FormatException($"enc must be {string.Join(" or ", Ciphers)}.");

    public async Task<JsonObject> PublicKeyAsync(CancellationToken cancellation)
    {
        var point = (await KeyAsync(cancellation)).Q;
        var jwk = new JsonObject { ["kty"] = "EC", ["crv"] = "P-256", ["x"] = Base64Url.EncodeToString(point.X), ["y"] = Base64Url.EncodeToString(point.Y) };
        (jwk["kid"], jwk["alg"], jwk["use"]) = (PublicJwk.Parse(jwk).Thumbprint, Algorithm, "enc");
        return jwk;
    }

    /// <exception cref="FormatException">It is malformed, or not encrypted to this key.</exception>
    public async Task<byte[]> DecryptAsync(byte[] body, CancellationToken cancellation)
    {
        var (compact, key) = (Encoding.ASCII.GetString(body).Trim(), await KeyAsync(cancellation));
        if (compact.Split('.') is not [var first, "", _, _, _] || !Base64Url.IsValid(first))
            throw new FormatException("The request is not a compact JWE by direct key agreement.");

        // Checked here first, so that the library meets no other algorithm, no compression and no point off the curve.
        var header = JsonText.ParseObject(Base64Url.DecodeFromChars(first));
        var cipher = CipherOf(header.Text("enc"));
        if (header.Text("alg") is not Algorithm || header.ContainsKey("zip") || header.ContainsKey("crit") || PublicJwk.Parse(header["epk"]).Algorithm is not Algorithms.ES256)
            throw new FormatException($"Requests are encrypted by {Algorithm} on P-256, without zip.");

        if (header.Any(member => member.Key is "apu" or "apv" && member.Value.AsText() is null))
            throw new FormatException("apu and apv must be text.");

        try
        {
            var jwk = new Jwk(crv: "P-256", x: Base64Url.EncodeToString(key.Q.X), y: Base64Url.EncodeToString(key.Q.Y), d: Base64Url.EncodeToString(key.D));
            return JWT.DecodeBytes(compact, jwk, JweAlgorithm.ECDH_ES, cipher);
        }
        catch (Exception problem) when (problem is JoseException or CryptographicException or ArgumentException or InvalidCastException or FormatException or JsonException)
        {
            throw new FormatException("The request does not decrypt with this issuer's key.");
        }
    }

    private async ValueTask<ECParameters> KeyAsync(CancellationToken cancellation)
    {
        if (_key is { } known)
            return known;

        using var key = ECDiffieHellman.Create(ECCurve.NamedCurves.nistP256);
        key.ImportPkcs8PrivateKey(await store.GetOrAddAsync("request-encryption", key.ExportPkcs8PrivateKey(), cancellation), out _);
        return (_key = key.ExportParameters(includePrivateParameters: true)).Value;
    }
}
