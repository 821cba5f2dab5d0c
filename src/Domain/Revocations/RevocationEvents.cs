using Issuant.Domain.Issuances;

namespace Issuant.Domain.Revocations;

/// <summary>An operator and the record each suspend for themselves, and neither lifts the other's suspension.</summary>
internal enum Suspender
{
    Operator,
    Record,
}

internal abstract record RevocationEvent(Guid RevocationId, Guid CredentialId, Sealed? Reason, Stamp Stamp) : DomainEvent(Stamp)
{
    internal override Guid StreamId => RevocationId;
}

/// <summary>Names its slots, so that a status list can be built from these events alone.</summary>
internal abstract record StatusChanged(Guid RevocationId, Guid CredentialId, IReadOnlyList<StatusSlot> Slots, Sealed? Reason, Stamp Stamp)
    : RevocationEvent(RevocationId, CredentialId, Reason, Stamp);

[StoredAs("credential_suspended")]
internal sealed record CredentialSuspended(
    Guid RevocationId, Guid CredentialId, Suspender Suspender, IReadOnlyList<StatusSlot> Slots, Sealed? Reason, Stamp Stamp)
    : StatusChanged(RevocationId, CredentialId, Slots, Reason, Stamp);

/// <summary>One of two suspensions ended; the other holds.</summary>
[StoredAs("credential_suspension_lifted")]
internal sealed record SuspensionLifted(Guid RevocationId, Guid CredentialId, Suspender Suspender, Sealed? Reason, Stamp Stamp)
    : RevocationEvent(RevocationId, CredentialId, Reason, Stamp);

[StoredAs("credential_reinstated")]
internal sealed record CredentialReinstated(
    Guid RevocationId, Guid CredentialId, Suspender Suspender, IReadOnlyList<StatusSlot> Slots, Sealed? Reason, Stamp Stamp)
    : StatusChanged(RevocationId, CredentialId, Slots, Reason, Stamp);

[StoredAs("credential_revoked")]
internal sealed record CredentialRevoked(
    Guid RevocationId, Guid CredentialId, Cause Cause, IReadOnlyList<StatusSlot> Slots, Sealed? Reason, Stamp Stamp)
    : StatusChanged(RevocationId, CredentialId, Slots, Reason, Stamp);
