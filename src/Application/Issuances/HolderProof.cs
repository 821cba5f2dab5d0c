using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Issuant.Formats;
using Issuant.Formats.Dids;
using Issuant.Formats.Jose;

namespace Issuant.Application.Issuances;

/// <summary>A wallet's proof that it holds a key (OpenID4VCI appendix F.1).</summary>
internal sealed record HolderProof(WalletKey Key, string Nonce, Guid Id)
{
    /// <summary>The nonce shows freshness, so this can be generous to a phone's clock.</summary>
    public static readonly TimeSpan MaxClockSkew = TimeSpan.FromMinutes(15);

    /// <exception cref="FormatException">The proof is not acceptable; the message says why.</exception>
    public static HolderProof Verify(string compact, string issuer, DateTimeOffset now)
    {
        var jwt = Jwt.Parse(compact);
        var key = KeyOf(jwt);

        Demand(jwt.Header.Text("typ") is "openid4vci-proof+jwt", "The proof's typ must be openid4vci-proof+jwt.");
        Demand(jwt.IsSignedBy(key), "The proof is not signed with its key by ES256 or EdDSA.");
        Demand(jwt.Payload.Text("aud") == issuer, $"The proof's aud must be {issuer}.");
        Demand(
            jwt.Payload.Seconds("iat") is { } issuedAt && Math.Abs(issuedAt - now.ToUnixTimeSeconds()) <= MaxClockSkew.TotalSeconds,
            $"The proof's iat must be within {MaxClockSkew.TotalMinutes} minutes of now. Check the device's clock.");

        var nonce = jwt.Payload.Text("nonce")
            ?? throw new FormatException("The proof needs a nonce from the nonce endpoint.");
        return new(new WalletKey(key, jwt.Header.Text("kid")), nonce, IdOf(compact));
    }

    private static PublicJwk KeyOf(Jwt jwt) => (jwt.Header["jwk"], jwt.Header["kid"], jwt.Header["x5c"]) switch
    {
        ({ } jwk, null, null) => PublicJwk.Parse(jwk),
        (null, not null, null) => KeyDid.Resolve(jwt.Header.Text("kid") ?? ""),
        _ => throw new FormatException("The proof must name its key by either jwk or kid."),
    };

    // Anyone can turn an ECDSA signature (r, s) into (r, -s), so only its first half tells one proof from another.
    private static Guid IdOf(string compact)
    {
        var dot = compact.LastIndexOf('.');
        byte[] identity = [.. Encoding.ASCII.GetBytes(compact, 0, dot), .. Base64Url.DecodeFromChars(compact.AsSpan(dot + 1)).AsSpan(0, 32)];
        return new(SHA256.HashData(identity).AsSpan(0, 16));
    }

    private static void Demand(bool holds, string otherwise)
    {
        if (!holds)
            throw new FormatException(otherwise);
    }
}
