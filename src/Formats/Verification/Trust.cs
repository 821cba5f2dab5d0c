using Issuant.Formats.Jose;

namespace Issuant.Formats.Verification;

/// <summary>Which issuers count. All that a verification learns of the world comes through here.</summary>
internal interface ITrust
{
    /// <summary>Null for a stranger.</summary>
    ITrustedIssuer? Find(string id);
}

/// <summary>Each method throws <see cref="RejectedException"/> for what it cannot get.</summary>
internal interface ITrustedIssuer
{
    /// <summary>Whether it gives every credential a status, so that one without is a forgery.</summary>
    bool AlwaysGivesStatus { get; }

    ValueTask<IssuerKeys> KeysAsync();

    ValueTask<SignedStatusList> StatusListAsync(string uri, IssuerKeys keys);
}

internal sealed record IssuerKey(string? Kid, PublicJwk Jwk, bool Compromised = false);

internal sealed record IssuerKeys(string Issuer, IReadOnlyList<IssuerKey> All)
{
    /// <summary>Keys that the JWT carries or points to (<c>jwk</c>, <c>jku</c>, <c>x5c</c>) play no part.</summary>
    public void CheckSignature(Jwt jwt)
    {
        var kid = Absolute(jwt.Header.Text("kid"));
        IssuerKey[] named = [.. All.Where(key => kid is null || Absolute(key.Kid) == kid)];
        if (named is [])
            throw new RejectedException(Rejection.UnknownKey, "The issuer has no key with this kid.");

        var signer = Array.Find(named, key => jwt.IsSignedBy(key.Jwk.KeepImported())) ?? throw new RejectedException(Rejection.InvalidSignature, "The signature is not the issuer's.");
        if (signer.Compromised)
            throw new RejectedException(Rejection.KeyCompromised, "The issuer has withdrawn the key that signed this.");
    }

    private string? Absolute(string? kid) => kid is ['#', ..] ? Issuer + kid : kid;
}
