namespace Issuant.Domain.StatusLists;

internal abstract record StatusListEvent(Guid ListId, Stamp Stamp) : DomainEvent(Stamp)
{
    internal override Guid StreamId => ListId;
}

[StoredAs("status_list_opened")]
internal sealed record StatusListOpened(Guid ListId, Guid KeyId, int Size, Stamp Stamp) : StatusListEvent(ListId, Stamp), IOpensStream;

/// <summary>A node took a run of positions to hand out by itself. A secret permutation turns a position into an index.</summary>
[StoredAs("status_slots_reserved")]
internal sealed record SlotsReserved(Guid ListId, int From, int Count, Stamp Stamp) : StatusListEvent(ListId, Stamp);

internal sealed record StatusList(Guid Id, Guid KeyId, int Size, int Reserved, long EventCount, Stamp Opened)
{
    public const int BlockSize = 256;

    public SlotsReserved ReserveBlock(Stamp stamp) => new(Id, Reserved, Math.Min(BlockSize, Size - Reserved), stamp);

    public static Guid? IdIn(DomainEvent happened) => (happened as StatusListEvent)?.ListId;

    public static StatusList Evolve(StatusList? list, DomainEvent happened) => (list, happened) switch
    {
        (null, StatusListOpened e) => new(e.ListId, e.KeyId, e.Size, 0, 1, e.Stamp),
        ({ } l, SlotsReserved e) => l with { Reserved = e.From + e.Count, EventCount = l.EventCount + 1 },
        _ => throw new OutOfOrderException(happened),
    };
}
