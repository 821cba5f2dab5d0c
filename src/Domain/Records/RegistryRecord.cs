namespace Issuant.Domain.Records;

internal sealed record ScheduledOffer(string Type, DateTimeOffset DueAt);

internal sealed record RegistryRecord(Guid Id, Guid PersonId, string Model, int Version, Sealed Content, IReadOnlyList<string> Supports, Stamp Stored)
{
    public bool Withdrawn { get; init; }

    public IReadOnlyList<string> HeldTypes { get; init; } = [];

    /// <summary>Null if there is none, as in most records.</summary>
    public IReadOnlyList<ScheduledOffer>? Scheduled { get; init; }

    /// <summary>Null if there is none.</summary>
    public IReadOnlyList<string>? WithheldTypes { get; init; }

    /// <summary>When the first of its scheduled offers is to be made.</summary>
    public DateTimeOffset? DueAt => Scheduled?.Min(offer => offer.DueAt);

    public DateTimeOffset? DueAtOf(string type) => Scheduled?.FirstOrDefault(offer => offer.Type == type)?.DueAt;

    public bool Withholds(string type) => WithheldTypes?.Contains(type) is true;

    public static Guid? IdIn(DomainEvent happened) => (happened as RecordEvent)?.RecordId;

    public static RegistryRecord Evolve(RegistryRecord? record, DomainEvent happened) => (record, happened) switch
    {
        (null, RecordCreated e) => new(e.RecordId, e.PersonId, e.Model, 1, e.Content, e.Supports, e.Stamp),
        ({ } r, RecordChanged e) => r with { Version = e.Version, Content = e.Content, Supports = e.Supports, Stored = e.Stamp, Withdrawn = false },
        ({ } r, RecordWithdrawn) => r with { Withdrawn = true, Supports = [], Scheduled = null },
        ({ } r, RecordHeld e) => r with { HeldTypes = [.. r.HeldTypes, e.Type] },
        ({ } r, RecordReleased e) => r with { HeldTypes = [.. r.HeldTypes.Where(type => type != e.Type)] },
        ({ } r, OfferScheduled e) => r with { Scheduled = [.. r.ScheduledBesides(e.Type), new(e.Type, e.DueAt)] },
        ({ } r, OfferUnscheduled e) => r with { Scheduled = NullIfEmpty(r.ScheduledBesides(e.Type)) },
        ({ } r, OfferWithheld e) => r with { WithheldTypes = [.. r.WithheldTypes ?? [], e.Type] },
        ({ } r, OfferAllowed e) => r with { WithheldTypes = NullIfEmpty((r.WithheldTypes ?? []).Except([e.Type])) },
        _ => throw new OutOfOrderException(happened),
    };

    private static T[]? NullIfEmpty<T>(IEnumerable<T> items) => items.ToArray() is [_, ..] some ? some : null;

    private IEnumerable<ScheduledOffer> ScheduledBesides(string type) =>
        (Scheduled ?? []).Where(offer => offer.Type != type);
}
