using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.StatusLists;
using Issuant.Formats.StatusLists;
using Marten;

namespace Issuant.Application.StatusLists;

/// <summary>
/// Hands out status indexes from blocks that this node has reserved, so issuances share no row. What is left of a
/// block when a node stops is never used.
/// </summary>
internal sealed class SlotAllocator(Ledger ledger, IDocumentStore store, ServiceKeys keys, int listSize) : IDisposable
{
    private readonly Dictionary<Guid, Block> _blocks = [];
    private readonly SemaphoreSlim _turn = new(1);

    public async Task<(Guid ListId, int Index)> TakeAsync(Guid signingKeyId, CancellationToken cancellation)
    {
        Block? block;
        await _turn.WaitAsync(cancellation);
        try
        {
            if (!_blocks.TryGetValue(signingKeyId, out block) || block.Next == block.End)
                block = (await ledger.DecideAsync(Actors.System, Locator.None, (_, change) => ReserveAsync(signingKeyId, change, cancellation), cancellation)).Value;
            _blocks[signingKeyId] = block with { Next = block.Next + 1 };
        }
        finally
        {
            _turn.Release();
        }

        return (block.ListId, block.Shuffle[block.Next]);
    }

    public void Dispose() => _turn.Dispose();

    private async Task<Outcome<Block>> ReserveAsync(Guid signingKeyId, Change change, CancellationToken cancellation)
    {
        await using var session = store.QuerySession();
        var lists = await session.Query<StatusList>().Where(list => list.KeyId == signingKeyId).ToListAsync(cancellation);

        var open = lists.FirstOrDefault(list => list.Reserved < list.Size);
        if (open is null)
        {
            // Nodes that roll over together pick the same id, so one wins and nobody is left alone on a near-empty list.
            var opened = new StatusListOpened(keys.Slots.MacAsId($"list/{signingKeyId}/{lists.Count}"), signingKeyId, listSize, change.Stamp);
            change.Append(opened);
            open = StatusList.Evolve(null, opened);
        }

        var reserved = open.ReserveBlock(change.Stamp);
        change.Append(reserved);
        change.Expects = (open.Id, open.EventCount);
        return new Block(open.Id, new IndexPermutation(keys.Slots.Mac($"shuffle/{open.Id}"), open.Size), reserved.From, reserved.From + reserved.Count);
    }

    private sealed record Block(Guid ListId, IndexPermutation Shuffle, int Next, int End);
}
