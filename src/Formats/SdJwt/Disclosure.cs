using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;

namespace Issuant.Formats.SdJwt;

/// <summary>One claim that the holder may withhold (RFC 9901 §4.2).</summary>
internal sealed class Disclosure
{
    public const string DigestsMember = "_sd";
    public const string ElementMember = "...";
    public const string AlgorithmMember = "_sd_alg";
    public const string Algorithm = "sha-256";

    private const int SaltSize = 16;

    private Disclosure(string encoded, string? name, JsonNode? value) =>
        (Encoded, Digest, Name, Value) = (encoded, Hash(encoded), name, value);

    public string Encoded { get; }

    public string Digest { get; }

    /// <summary>Null for an element of an array.</summary>
    public string? Name { get; }

    public JsonNode? Value { get; }

    /// <summary>Salts the value, which must not have a parent.</summary>
    public static Disclosure Create(string? name, JsonNode? value)
    {
        var salt = Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(SaltSize));
        var content = name is null ? new JsonArray(salt, value) : new JsonArray(salt, name, value);
        return new(Base64UrlText.Encode(content), name, value);
    }

    public static Disclosure Parse(string encoded) => Base64UrlText.DecodeJson(encoded, "disclosure") switch
    {
        JsonArray and [var salt, var value] when salt.AsText() is not null => new(encoded, null, value),
        JsonArray and [var salt, var name, var value] when salt.AsText() is not null && name.AsText() is { } text => new(encoded, text, value),
        _ => throw new FormatException("A disclosure is neither [salt, name, value] nor [salt, value]."),
    };

    /// <summary>Hashes encoded text as it is, for digests (§4.2.3) and for <c>sd_hash</c> (§4.3.1).</summary>
    public static string Hash(string ascii) => Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes(ascii)));
}
