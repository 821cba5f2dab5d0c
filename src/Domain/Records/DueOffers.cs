using Issuant.Domain.Offers;

namespace Issuant.Domain.Records;

/// <summary>Offers that a record brings by itself: at once, on their day, or when a first pass is allowed.</summary>
internal static class DueOffers
{
    /// <summary>Makes the offer, or schedules it if the credential would not be valid yet.</summary>
    public static IReadOnlyList<DomainEvent> Make(RecordFile file, Judgement judgement, Guid offerId, Stamp stamp)
    {
        var type = judgement.Type.Current;
        var verdict = judgement.Current;
        if (verdict.NotBefore is { } firstDay && stamp.At < firstDay)
            return Schedule(file.Record, type.Code, firstDay, stamp);

        var needsPin = file.NeedsPin(type.Code);
        var created = OfferDecider.Create(offerId, file.Record, type, verdict, OfferOrigin.Record, needsPin, stamp);
        return [created, .. Unschedule(file.Record, type.Code, stamp)];
    }

    public static IReadOnlyList<DomainEvent> Schedule(
        RegistryRecord record, string type, DateTimeOffset dueAt, Stamp stamp) =>
        record.DueAtOf(type) == dueAt ? [] : [new OfferScheduled(record.Id, type, dueAt, stamp)];

    public static IReadOnlyList<DomainEvent> Unschedule(RegistryRecord record, string type, Stamp stamp) =>
        record.DueAtOf(type) is null ? [] : [new OfferUnscheduled(record.Id, type, stamp)];

    public static IReadOnlyList<DomainEvent> Withhold(RegistryRecord record, string type, Stamp stamp) =>
        record.Withholds(type) ? [] : [new OfferWithheld(record.Id, type, stamp)];

    /// <summary>The record is judged again on the day, because its type may have changed since.</summary>
    public static IReadOnlyList<DomainEvent> OnTheDay(RecordFile file, Judgement judgement, Guid offerId, Stamp stamp)
    {
        var type = judgement.Type.Code;
        var isDue = file.Record.DueAtOf(type) <= stamp.At;
        if (!isDue)
            return [];

        return IsStillOwed(file, judgement, stamp.At)
            ? Make(file, judgement, offerId, stamp)
            : Unschedule(file.Record, type, stamp);
    }

    public static IReadOnlyList<DomainEvent> Allow(RecordFile file, Judgement judgement, Guid offerId, Stamp stamp)
    {
        var type = judgement.Type.Code;
        if (!file.Record.Withholds(type))
            return [];

        var allowed = new OfferAllowed(file.Record.Id, type, stamp);
        return IsWanted(file, judgement, stamp.At) ? [allowed, .. Make(file, judgement, offerId, stamp)] : [allowed];
    }

    public static bool BringsOffer(DomainEvent happened) => happened is OfferCreated or OfferScheduled;

    /// <summary>Whether the record could have an offer, and has neither one nor a credential.</summary>
    public static bool IsWanted(RecordFile file, Judgement judgement, DateTimeOffset now) =>
        IsPossible(file, judgement, now) && file.LiveCredential(judgement.Type.Code, now) is null;

    /// <summary>A scheduled offer may be meant to replace a credential, but not one issued since it fell due.</summary>
    public static bool IsStillOwed(RecordFile file, Judgement judgement, DateTimeOffset now)
    {
        var type = judgement.Type.Code;
        var wasOvertaken = file.LiveCredential(type, now)?.Issuance.Issued.At >= file.Record.DueAtOf(type);
        return !wasOvertaken && IsPossible(file, judgement, now);
    }

    public static bool IsPossible(RecordFile file, Judgement judgement, DateTimeOffset now) =>
        judgement.Current.RefusalAt(now) is null
        && !file.Record.HeldTypes.Contains(judgement.Type.Code)
        && file.OpenOffer(judgement.Type.Code, now) is null;
}
