using Issuant.Application.StatusLists;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.Revocations;
using Issuant.Domain.StatusLists;
using Issuant.Formats.StatusLists;
using Issuant.Projections.StatusLists;

namespace Issuant.Application.History;

internal sealed record ListContent(StatusBits Bits)
{
    // Token Status List §7.1.
    public int Revoked => Count(1);

    public int Suspended => Count(2);

    private int Count(int status) => Enumerable.Range(0, Bits.Count).Count(index => Bits[index] == status);
}

/// <summary>What status lists say, or said.</summary>
internal sealed class ListEntries(Database database, HistoryReader history, ServiceKeys keys)
{
    private static readonly string[] Changes = [.. EventNames.Types.Where(kind => kind.Value.IsSubclassOf(typeof(StatusChanged))).Select(kind => kind.Key)];

    public async Task<Dictionary<Guid, ListContent>> ReadAsync(IReadOnlyCollection<StatusList> lists, DateTimeOffset? asOf, CancellationToken cancellation)
    {
        if (asOf is null)
        {
            return (await database.Shared.QueryAsync(
                "select list_id, bits from issuant.status_bits where list_id = any($1)", [lists.Select(list => list.Id).ToArray()],
                row => (row.GetGuid(0), new ListContent(StatusBits.From((byte[])row[1]))), cancellation)).ToDictionary();
        }

        var contents = lists.DistinctBy(list => list.Id).ToDictionary(list => list.Id, list => new ListContent(new(list.Size)));
        await foreach (var stored in history.AllAsync(new() { Kinds = Changes, To = asOf }, cancellation))
        {
            var change = (StatusChanged)stored.Happened;
            foreach (var slot in change.Slots.Where(slot => contents.ContainsKey(slot.ListId)))
                contents[slot.ListId].Bits[keys.OpenSlot(change.CredentialId, slot)] = StatusBitsProjection.ValueOf(change);
        }

        return contents;
    }
}
