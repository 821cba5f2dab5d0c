using Issuant.Domain.Records;

namespace Issuant.Domain.Issuances;

/// <summary>A place in a status list. The index is sealed under a service key, so it outlives an erasure.</summary>
internal sealed record StatusSlot(Guid ListId, Sealed Index);

/// <summary>One signed token. <paramref name="Digest"/> is the SHA-256 of its signed part, which salts make unguessable.</summary>
internal sealed record Copy(StatusSlot Slot, string Digest, Sealed? HolderKey);

internal abstract record IssuanceEvent(Guid CredentialId, IReadOnlyList<Copy> Copies, Stamp Stamp) : DomainEvent(Stamp)
{
    internal override Guid StreamId => CredentialId;
}

/// <summary>With no <paramref name="OfferId"/>, the actor ordered it directly.</summary>
[StoredAs("credential_issued")]
internal sealed record CredentialIssued(
    Guid CredentialId,
    Guid RevocationId,
    Guid? OfferId,
    Basis Basis,
    Guid KeyId,
    DateTimeOffset ExpiresAt,
    Sealed Claims,
    IReadOnlyList<Copy> Copies,
    Stamp Stamp) : IssuanceEvent(CredentialId, Copies, Stamp), IOpensStream
{
    public DateTimeOffset? NotBefore { get; init; }
}

[StoredAs("credential_copied")]
internal sealed record CredentialCopied(Guid CredentialId, IReadOnlyList<Copy> Copies, Stamp Stamp) : IssuanceEvent(CredentialId, Copies, Stamp);

internal enum WalletReport
{
    Accepted,
    Failed,
    Deleted,
}

/// <summary>What the wallet says became of it. Nothing rests on this.</summary>
[StoredAs("credential_reported")]
internal sealed record CredentialReported(Guid CredentialId, WalletReport Report, Stamp Stamp) : DomainEvent(Stamp)
{
    internal override Guid StreamId => CredentialId;
}
