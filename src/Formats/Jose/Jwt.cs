using System.Buffers.Text;
using System.Text;
using System.Text.Json.Nodes;

namespace Issuant.Formats.Jose;

/// <summary>A JWT in compact JWS form. Nothing in it can be trusted until <see cref="IsSignedBy"/> says so.</summary>
internal sealed class Jwt
{
    /// <summary>Room for the largest two-bit status list, even one that does not compress.</summary>
    public const int MaxLength = 8 << 20;

    private readonly byte[] signingInput;
    private readonly byte[] signature;

    private Jwt(string compact, int firstDot, int lastDot)
    {
        Header = Base64UrlText.DecodeObject(compact.AsSpan(..firstDot), "JWT header");
        Payload = Base64UrlText.DecodeObject(compact.AsSpan((firstDot + 1)..lastDot), "JWT payload");
        signature = Base64UrlText.Decode(compact.AsSpan(lastDot + 1), "JWT signature");
        signingInput = Encoding.ASCII.GetBytes(compact, 0, lastDot);
    }

    public JsonObject Header { get; }

    public JsonObject Payload { get; }

    public static Jwt Parse(string compact)
    {
        if (compact.Length > MaxLength)
            throw new FormatException($"The JWT is longer than {MaxLength} characters.");
        if (compact.AsSpan().Count('.') != 2)
            throw new FormatException("The JWT is not three parts separated by dots.");
        return new(compact, compact.IndexOf('.'), compact.LastIndexOf('.'));
    }

    /// <summary>Signs under a copy of the header that has the key's <c>alg</c>.</summary>
    public static string Sign(PrivateKey key, JsonObject header, JsonObject payload)
    {
        var signedHeader = header.DeepClone();
        signedHeader["alg"] = key.Algorithm;
        var input = $"{Base64UrlText.Encode(signedHeader)}.{Base64UrlText.Encode(payload)}";
        return $"{input}.{Base64Url.EncodeToString(key.Sign(Encoding.ASCII.GetBytes(input)))}";
    }

    public bool IsSignedBy(PublicJwk key)
    {
        // RFC 7515 §4.1.11: no extension is understood here, so none may be critical.
        if (Header.ContainsKey("crit"))
            return false;

        // RFC 9864 §2.2 gives EdDSA over this curve a second name.
        var algorithm = Header.Text("alg");
        return (algorithm == "Ed25519" ? Algorithms.EdDSA : algorithm) == key.Algorithm
            && key.Verifies(signingInput, signature);
    }
}
