using System.Text.Json.Nodes;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;

namespace Issuant.Formats.Verification;

/// <summary>Verifies an SD-JWT VC presentation (RFC 9901 §7). It has no clock, and no I/O but what its trust does.</summary>
internal static class Verifier
{
    private const int ClockSkewSeconds = 60;

    // SD-JWT VC: a holder who could withhold one of these could change what the credential is worth.
    private static readonly string[] NeverDisclosable = ["iss", "nbf", "exp", "cnf", "vct", "vct#integrity", "aka_vcts", "status"];

    /// <param name="narrow">Gives the claims to report of a valid presentation, or rejects it after all.</param>
    public static async Task<Finding> VerifyAsync(string presentation, Challenge challenge, ITrust trust, DateTimeOffset at, Func<SdJwtToken, JsonObject>? narrow = null)
    {
        try
        {
            var (token, now) = (Read(presentation), at.ToUnixTimeSeconds());
            var issuer = (token.Jwt.Payload.Text("iss") is { } id ? trust.Find(id) : null)
                ?? throw new RejectedException(Rejection.UntrustedIssuer, "The credential's issuer is not one that is trusted here.");
            var keys = await issuer.KeysAsync();
            keys.CheckSignature(token.Jwt);

            var claims = Reveal(token);
            CheckValidity(claims, challenge, now);
            KeyBinding.Check(token, claims, challenge, now);

            // Last, so that only an address that a trusted issuer has signed is ever looked up.
            if (claims.ContainsKey("status") || issuer.AlwaysGivesStatus)
            {
                var (uri, index) = StatusReference(claims);
                (await issuer.StatusListAsync(uri, keys)).Check(index, now);
            }
            return new(narrow?.Invoke(token) ?? claims);
        }
        catch (RejectedException rejected)
        {
            return Finding.No(rejected.Code, rejected.Message) with { ValidFrom = rejected.ValidFrom };
        }
    }

    private static SdJwtToken Read(string presentation)
    {
        SdJwtToken token;
        try
        {
            token = SdJwtToken.Parse(presentation);
        }
        catch (FormatException fault)
        {
            throw Unsupported(presentation) ?? new RejectedException(Rejection.Malformed, fault.Message);
        }

        token.Jwt.CheckAlgorithm("credential");
        return token.Jwt.HasType("dc+sd-jwt") || token.Jwt.HasType("vc+sd-jwt")
            ? token
            : throw new RejectedException(Rejection.WrongTyp, "The credential's typ is neither dc+sd-jwt nor vc+sd-jwt.");
    }

    /// <summary>Tells what is well made, but not verified here, from what is damaged.</summary>
    private static RejectedException? Unsupported(string presentation)
    {
        var parts = presentation.Split('~', 2);
        try
        {
            var payload = Jwt.Parse(parts[0]).Payload;
            if (parts is [_] && payload.Any(claim => claim.Key is "vc" or "vp" or "@context"))
                return new(Rejection.UnsupportedFormat, "This is a W3C credential or presentation. Only SD-JWT VCs are verified here.");
            return payload.Text(Disclosure.AlgorithmMember) is null or Disclosure.Algorithm ? null : new(Rejection.AlgorithmNotAllowed, "The credential's digests are not SHA-256.");
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static JsonObject Reveal(SdJwtToken token)
    {
        if (token.Disclosures.DistinctBy(disclosure => disclosure.Digest).Count() < token.Disclosures.Count)
            throw new RejectedException(Rejection.RepeatedDisclosure, "A disclosure is sent twice.");

        var claims = RejectedException.IfUnreadable(Rejection.InvalidDisclosure, token.Reveal);
        if (Array.Find(NeverDisclosable, name => !JsonNode.DeepEquals(token.Jwt.Payload[name], claims[name])) is { } hidden)
            throw new RejectedException(Rejection.InvalidDisclosure, $"The claim {hidden} must be signed in the clear, with all its parts.");
        return claims;
    }

    private static void CheckValidity(JsonObject claims, Challenge challenge, long now)
    {
        if (claims.Text("vct") is null)
            throw new RejectedException(Rejection.InvalidClaim, "The credential has no vct.");
        if (now >= claims.Time("exp"))
            throw new RejectedException(Rejection.Expired, "The credential has expired.");
        if (claims.Time("nbf") is { } start && start > now + ClockSkewSeconds)
            throw NotYetValid(DateTimeOffset.FromUnixTimeSeconds(start));
        if (claims.Time("iat") > now + ClockSkewSeconds)
            throw NotYetValid(validFrom: null);

        // RFC 7519 §4.1.3.
        bool IsUs(JsonNode? audience) => challenge.Audience is not null && audience.AsText() == challenge.Audience;
        if (claims.TryGetPropertyValue("aud", out var meant) && !(meant is JsonArray several ? several.Any(IsUs) : IsUs(meant)))
            throw new RejectedException(Rejection.WrongAudience, "The credential was issued for another verifier.");
    }

    private static RejectedException NotYetValid(DateTimeOffset? validFrom) =>
        new(Rejection.NotYetValid, "The credential is not valid yet.") { ValidFrom = validFrom };

    private static (string Uri, int Index) StatusReference(JsonObject claims) =>
        (claims["status"] as JsonObject)?["status_list"] is JsonObject entry && entry.Text("uri") is { } uri && entry["idx"].AsWholeNumber() is { } index
            ? (uri, index)
            : throw new RejectedException(Rejection.StatusUnavailable, "The credential names no entry of a Token Status List.");
}
