using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;

namespace Issuant.Domain.Revocations;

internal enum StatusOrder
{
    Suspend,
    Reinstate,
    Revoke,
}

internal static class RevocationDecider
{
    /// <summary>What an operator stops stays stopped: the open offer goes too, and the record is held against new ones.</summary>
    public static Decision Order(RecordFile file, Credential credential, StatusOrder order, Sealed? reason, Stamp stamp)
    {
        var decision = order switch
        {
            StatusOrder.Suspend => Suspend(credential, Suspender.Operator, reason, stamp),
            StatusOrder.Reinstate => Reinstate(credential, Suspender.Operator, reason, stamp),
            _ => Revoke(credential, Cause.Operator, reason, stamp),
        };
        if (decision.Refusal is not null)
            return decision;

        var type = credential.Issuance.Basis.Type;
        return order is StatusOrder.Reinstate
            ? Decision.Accept([.. decision.Events, .. Holds.Release(file.Record, type, stamp)])
            : Decision.Accept([.. decision.Events, .. Stop(file, type, stamp)]);
    }

    public static IEnumerable<DomainEvent> Stop(RecordFile file, string type, Stamp stamp) =>
    [
        .. OfferDecider.CancelOpen(file, type, Cause.Operator, stamp),
        .. DueOffers.Unschedule(file.Record, type, stamp),
        .. Holds.Place(file.Record, type, stamp),
    ];

    public static Decision Suspend(Credential credential, Suspender by, Sealed? reason, Stamp stamp) =>
        Ended(credential, stamp.At) ?? (credential.Revocation.SuspendedBy.Contains(by)
            ? new Refusal(RefusalCode.AlreadySuspended, "The credential is already suspended.")
            : Decision.Accept(new CredentialSuspended(credential.Issuance.RevocationId, credential.Id, by, Slots(credential), reason, stamp)));

    public static Decision Reinstate(Credential credential, Suspender by, Sealed? reason, Stamp stamp) =>
        Ended(credential, stamp.At) ?? credential.Revocation.SuspendedBy switch
        {
            [] => new Refusal(RefusalCode.NotSuspended, "The credential is not suspended."),
            [var only] when only != by => new Refusal(RefusalCode.SuspendedByRecord, "Its record suspended the credential, and only the record can bring it back."),
            [_] => Decision.Accept(new CredentialReinstated(credential.Issuance.RevocationId, credential.Id, by, Slots(credential), reason, stamp)),
            _ => Decision.Accept(new SuspensionLifted(credential.Issuance.RevocationId, credential.Id, by, reason, stamp)),
        };

    public static Decision Revoke(Credential credential, Cause cause, Sealed? reason, Stamp stamp) =>
        Ended(credential, stamp.At)
        ?? Decision.Accept(new CredentialRevoked(credential.Issuance.RevocationId, credential.Id, cause, Slots(credential), reason, stamp));

    public static IEnumerable<DomainEvent> RevokeLive(RecordFile file, string type, Cause cause, Stamp stamp) =>
        file.LiveCredential(type, stamp.At) is { } live ? Revoke(live, cause, null, stamp).Events : [];

    private static Refusal? Ended(Credential credential, DateTimeOffset now) => credential.StateAt(now) switch
    {
        CredentialState.Revoked => new(RefusalCode.AlreadyRevoked, "The credential is revoked, and that is final."),
        CredentialState.Expired => new(RefusalCode.CredentialExpired, "The credential has expired."),
        _ => null,
    };

    private static StatusSlot[] Slots(Credential credential) => [.. credential.Issuance.Copies.Select(copy => copy.Slot)];
}
