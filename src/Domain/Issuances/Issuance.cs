using Issuant.Domain.Records;

namespace Issuant.Domain.Issuances;

internal sealed record Issuance(
    Guid RevocationId, Guid? OfferId, Basis Basis, Guid KeyId, DateTimeOffset ExpiresAt, Sealed Claims, IReadOnlyList<Copy> Copies, Stamp Issued)
{
    public DateTimeOffset? NotBefore { get; init; }

    public static Issuance Evolve(Issuance? issuance, IssuanceEvent happened) => (issuance, happened) switch
    {
        (null, CredentialIssued e) => new(e.RevocationId, e.OfferId, e.Basis, e.KeyId, e.ExpiresAt, e.Claims, e.Copies, e.Stamp) { NotBefore = e.NotBefore },
        ({ } i, CredentialCopied e) => i with { Copies = [.. i.Copies, .. e.Copies] },
        _ => throw new OutOfOrderException(happened),
    };
}
