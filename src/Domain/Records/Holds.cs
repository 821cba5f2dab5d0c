namespace Issuant.Domain.Records;

internal static class Holds
{
    public static IEnumerable<DomainEvent> Place(RegistryRecord record, string type, Stamp stamp) =>
        record.HeldTypes.Contains(type) ? [] : [new RecordHeld(record.Id, type, stamp)];

    public static IEnumerable<DomainEvent> Release(RegistryRecord record, string type, Stamp stamp) =>
        record.HeldTypes.Contains(type) ? [new RecordReleased(record.Id, type, stamp)] : [];
}
