using System.Text.Json.Nodes;
using Issuant.Formats.Dids;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;

namespace Issuant.Formats.Verification;

/// <summary>What the holder must have signed. With neither, no key binding is demanded.</summary>
internal sealed record Challenge(string? Audience = null, string? Nonce = null);

/// <summary>RFC 9901 §7.3. A binding that nobody demanded is still checked if it is there.</summary>
internal static class KeyBinding
{
    public const int WindowSeconds = 300;

    public static void Check(SdJwtToken token, JsonObject claims, Challenge challenge, long now)
    {
        if (token.KeyBinding is not { } binding)
        {
            if (challenge is not { Audience: null, Nonce: null })
                throw new RejectedException(Rejection.KeyBindingRequired, "The presentation has no key binding JWT, so nothing shows that its holder made it.");
            return;
        }

        binding.CheckAlgorithm("key binding JWT");
        if (!binding.HasType("kb+jwt"))
            throw new RejectedException(Rejection.InvalidKeyBinding, "The typ of the key binding JWT is not kb+jwt.");
        if (!binding.IsSignedBy(RejectedException.IfUnreadable(Rejection.NoHolderKey, () => HolderKey(claims))))
            throw new RejectedException(Rejection.WrongHolderKey, "The presentation is not signed with the key that the credential was issued to.");

        var said = binding.Payload;
        if (said.Seconds("iat") is not { } madeAt || said.Text("aud") is not { } audience || said.Text("nonce") is not { } nonce || said.Text("sd_hash") is not { } hash)
            throw new RejectedException(Rejection.InvalidKeyBinding, "The key binding JWT needs iat as a time, and aud, nonce and sd_hash as strings.");
        if (hash != token.SdHash)
            throw new RejectedException(Rejection.WrongSdHash, "The disclosures or the credential were changed after the holder signed.");
        if (audience != (challenge.Audience ?? audience))
            throw new RejectedException(Rejection.WrongAudience, "The presentation was made for another verifier.");
        if (nonce != (challenge.Nonce ?? nonce))
            throw new RejectedException(Rejection.WrongNonce, "The presentation was made for another request.");
        if (Math.Abs(now - madeAt) > WindowSeconds || now >= said.Time("exp") || said.Time("nbf") > now + WindowSeconds)
            throw new RejectedException(Rejection.StaleKeyBinding, $"The presentation has expired, or was not made within {WindowSeconds / 60} minutes of now. The holder's clock may be wrong.");
    }

    private static PublicJwk HolderKey(JsonObject claims) => claims["cnf"] switch
    {
        JsonObject confirmation when confirmation["jwk"] is { } jwk => PublicJwk.Parse(jwk),
        JsonObject confirmation when confirmation.Text("kid") is { } did => KeyDid.Resolve(did),
        _ => throw new FormatException("The credential names no holder's key, so it cannot be bound to a presentation."),
    };
}
