using Issuant.Domain.Issuances;

namespace Issuant.Domain.Revocations;

internal sealed record Revocation(IReadOnlyList<Suspender> SuspendedBy, Cause? RevokedFor, Sealed? Reason, Stamp? Changed)
{
    public static readonly Revocation None = new([], null, null, null);

    /// <summary>The state as the events left it; <see cref="Credential.StateAt"/> adds the clock.</summary>
    public CredentialState Recorded =>
        RevokedFor is not null ? CredentialState.Revoked : SuspendedBy.Count > 0 ? CredentialState.Suspended : CredentialState.Valid;

    public Revocation Evolve(RevocationEvent happened) => (happened switch
    {
        CredentialSuspended e => this with { SuspendedBy = [.. SuspendedBy, e.Suspender] },
        SuspensionLifted e => this with { SuspendedBy = [.. SuspendedBy.Where(by => by != e.Suspender)] },
        CredentialReinstated => this with { SuspendedBy = [] },
        CredentialRevoked e => this with { RevokedFor = e.Cause },
        _ => throw new OutOfOrderException(happened),
    }) with
    { Reason = happened.Reason, Changed = happened.Stamp };
}
