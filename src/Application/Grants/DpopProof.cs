using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Issuant.Formats;
using Issuant.Formats.Jose;

namespace Issuant.Application.Grants;

/// <summary>A proof that the sender holds the key its token is bound to (RFC 9449 §4.3).</summary>
internal sealed record DpopProof(string Jkt, Guid Id, long ExpiresAt, string? Nonce)
{
    public const int MaxSkewSeconds = 300;

    /// <param name="url">From the base URL, because a proxy rewrites the request's own.</param>
    /// <exception cref="FormatException">The proof is not acceptable; the message says why.</exception>
    public static DpopProof Verify(string compact, string method, string url, string? accessToken, DateTimeOffset now)
    {
        var jwt = Jwt.Parse(compact);
        var (key, claims) = (PublicJwk.Parse(jwt.Header["jwk"]), jwt.Payload);
        var issuedAt = claims.Seconds("iat") ?? 0;

        var problem = jwt.Header.Text("typ") is not "dpop+jwt" ? "typ must be dpop+jwt"
            : !jwt.IsSignedBy(key) ? "signature must be by its jwk, with ES256 or EdDSA"
            : claims.Text("jti") is not { Length: > 0 and <= 256 } ? "jti must be 1 to 256 characters"
            : claims.Text("htm") != method ? $"htm must be {method}"
            : !Uri.TryCreate(claims.Text("htu"), UriKind.Absolute, out var target) || target.GetLeftPart(UriPartial.Path) != url ? $"htu must be {url}"
            : Math.Abs(issuedAt - now.ToUnixTimeSeconds()) > MaxSkewSeconds ? $"iat must be within {MaxSkewSeconds} seconds of now"
            : accessToken is not null && claims.Text("ath") != Hash(accessToken) ? "ath must be the access token's hash"
            : null;
        if (problem is not null)
            throw new FormatException($"The DPoP proof's {problem}.");

        var id = new Guid(SHA256.HashData(Encoding.UTF8.GetBytes($"dpop {key.Thumbprint} {claims.Text("jti")}")).AsSpan(0, 16));
        return new(key.Thumbprint, id, issuedAt + MaxSkewSeconds, claims.Text("nonce"));
    }

    /// <summary>Also PKCE's S256 (RFC 7636 §4.2).</summary>
    public static string Hash(string text) => Base64Url.EncodeToString(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
}
