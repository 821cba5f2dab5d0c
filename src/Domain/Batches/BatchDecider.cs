using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;
using Issuant.Domain.Types;

namespace Issuant.Domain.Batches;

/// <summary>What a batch does to one record, for one type. Doing it again does nothing, so a step may be repeated after a crash.</summary>
internal static class BatchDecider
{
    public static bool Concerns(BatchJob batch, RecordFile file, TypeDefinition definition, DateTimeOffset now)
    {
        var type = definition.Code;
        var (live, open, filter) = (file.LiveCredential(type, now), file.OpenOffer(type, now), batch.Filter);
        var narrowed = filter.KeyId is not null || filter.BelowVersion is not null;
        var chosen = live is { Issuance: var issuance } && (filter.KeyId ?? issuance.KeyId) == issuance.KeyId && !(issuance.Basis.TypeVersion >= filter.BelowVersion);
        var free = filter.IncludeHeld || !file.Record.HeldTypes.Contains(type);
        var hasOffer = open is not null || file.Record.DueAtOf(type) is not null || file.Record.Withholds(type);

        return batch.Action switch
        {
            BatchAction.Offer => live is null && open is null && free,
            BatchAction.Reissue => chosen && open is null && free && live?.StateAt(now) is CredentialState.Valid,
            BatchAction.Revoke => chosen || (!narrowed && (hasOffer || RenewalDecider.Lingers(file, definition, now))),
            // A type can be defined again while its retirement is still under way.
            BatchAction.RetireType => open?.Basis.TypeVersion < filter.BelowVersion,
            _ => chosen,
        };
    }

    public static IReadOnlyList<DomainEvent> Revoke(RecordFile file, string type, Func<Guid, Sealed?> reasonFor, Stamp stamp) =>
        file.LiveCredential(type, stamp.At) is { } live
            ? RevocationDecider.Order(file, live, StatusOrder.Revoke, reasonFor(live.Id), stamp).Events
            : [.. RevocationDecider.Stop(file, type, stamp)];

    public static IReadOnlyList<DomainEvent> Offer(
        RecordFile file, TypeVersion type, Verdict verdict, Guid offerId, Stamp stamp)
    {
        var decision = OfferDecider.OfferByOperator(file, type, verdict, file.NeedsPin(type.Code), offerId, stamp);
        if (decision.Refusal?.Code is not RefusalCode.NotYetValid || verdict.NotBefore is not { } firstDay)
            return decision.Events;

        return
        [
            .. Holds.Release(file.Record, type.Code, stamp),
            .. DueOffers.Schedule(file.Record, type.Code, firstDay, stamp),
        ];
    }

    /// <summary>The person did nothing wrong, so a new offer follows unless an operator holds the record.</summary>
    public static IReadOnlyList<DomainEvent> WithdrawKey(RecordFile file, TypeVersion type, Verdict verdict, Guid offerId, Stamp stamp) =>
    [
        .. RevocationDecider.RevokeLive(file, type.Code, Cause.KeyCompromised, stamp),
        .. file.Record.HeldTypes.Contains(type.Code) || file.OpenOffer(type.Code, stamp.At) is not null ? [] : Offer(file, type, verdict, offerId, stamp),
    ];
}
