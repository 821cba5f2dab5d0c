using Issuant.Domain.Revocations;

namespace Issuant.Domain.Issuances;

internal enum CredentialState
{
    Valid,
    Suspended,
    Revoked,
    Expired,
}

/// <summary>One issuance with all its copies, and what has since been done to it.</summary>
internal sealed record Credential(Guid Id, Issuance Issuance, Revocation Revocation)
{
    /// <summary>Oldest first; null if the wallet has said nothing.</summary>
    public IReadOnlyList<WalletReport>? Reports { get; init; }

    public CredentialState StateAt(DateTimeOffset now) =>
        Revocation.Recorded is not CredentialState.Revoked && now >= Issuance.ExpiresAt ? CredentialState.Expired : Revocation.Recorded;

    public bool IsLiveAt(DateTimeOffset now) => StateAt(now) is CredentialState.Valid or CredentialState.Suspended;

    public static Guid? IdIn(DomainEvent happened) => happened switch
    {
        IssuanceEvent e => e.CredentialId,
        RevocationEvent e => e.CredentialId,
        CredentialReported e => e.CredentialId,
        _ => null,
    };

    public static Credential Evolve(Credential? credential, DomainEvent happened) => (credential, happened) switch
    {
        (null, IssuanceEvent e) => new(e.CredentialId, Issuance.Evolve(null, e), Revocation.None),
        ({ } c, IssuanceEvent e) => c with { Issuance = Issuance.Evolve(c.Issuance, e) },
        ({ } c, CredentialReported e) => c with { Reports = [.. c.Reports ?? [], e.Report] },
        ({ } c, RevocationEvent e) => c with { Revocation = c.Revocation.Evolve(e) },
        _ => throw new OutOfOrderException(happened),
    };
}
