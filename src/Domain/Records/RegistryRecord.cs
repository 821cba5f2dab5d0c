namespace Issuant.Domain.Records;

internal sealed record RegistryRecord(Guid Id, Guid PersonId, string Model, int Version, Sealed Content, IReadOnlyList<string> Supports, Stamp Stored)
{
    public bool Withdrawn { get; init; }

    public IReadOnlyList<string> HeldTypes { get; init; } = [];

    public static Guid? IdIn(DomainEvent happened) => (happened as RecordEvent)?.RecordId;

    public static RegistryRecord Evolve(RegistryRecord? record, DomainEvent happened) => (record, happened) switch
    {
        (null, RecordCreated e) => new(e.RecordId, e.PersonId, e.Model, 1, e.Content, e.Supports, e.Stamp),
        ({ } r, RecordChanged e) => r with { Version = e.Version, Content = e.Content, Supports = e.Supports, Stored = e.Stamp, Withdrawn = false },
        ({ } r, RecordWithdrawn) => r with { Withdrawn = true, Supports = [] },
        ({ } r, RecordHeld e) => r with { HeldTypes = [.. r.HeldTypes, e.Type] },
        ({ } r, RecordReleased e) => r with { HeldTypes = [.. r.HeldTypes.Where(type => type != e.Type)] },
        _ => throw new OutOfOrderException(happened),
    };
}
