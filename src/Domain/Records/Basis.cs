using Issuant.Domain.Types;

namespace Issuant.Domain.Records;

/// <summary>
/// What an offer or a credential rests on. <paramref name="Fingerprint"/> is a MAC of the claims that matter under
/// the person's key: it tells whether they changed, and nothing once the key is gone.
/// </summary>
internal sealed record Basis(Guid PersonId, Guid RecordId, int RecordVersion, string Type, int TypeVersion, string Fingerprint)
{
    public static Basis Of(RegistryRecord record, TypeVersion type, Verdict verdict) =>
        new(record.PersonId, record.Id, record.Version, type.Code, type.Number, verdict.Fingerprint);
}
