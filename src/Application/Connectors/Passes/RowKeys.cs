using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;

namespace Issuant.Application.Connectors.Passes;

/// <summary>
/// The registry knows a row by its id, and Issuant a record by its key. This keeps one of each together.
/// </summary>
internal sealed class RowKeys(RowReader reader, RowStore store, RecordEnder ender)
{
    /// <summary>
    /// Decides on the rows that must not be posted, and ends the record of a key that a row has given up.
    /// </summary>
    public async Task CheckAsync(Pass pass, FollowedModel model, RowInHand[] rows, CancellationToken cancellation)
    {
        var newlyKeyed = rows.Where(row => row.Key is not null && row.Key != row.Before.Key).ToArray();
        if (newlyKeyed is [])
            return;

        var holders = await HoldersAsync(model, newlyKeyed, cancellation);
        foreach (var row in newlyKeyed)
        {
            // Two rows with one key would take the credential from each other at every sweep.
            if (!holders.TryAdd(row.Key!, row.Read.Id))
                row.Refuse($"{model.Shape.Model.Key}: Row {holders[row.Key!]} has the same.");
            else if (row.Before.Key is not null)
                await GiveUpKeyAsync(pass, model, row, cancellation);
        }
    }

    private async Task GiveUpKeyAsync(Pass pass, FollowedModel model, RowInHand row, CancellationToken cancellation)
    {
        if (row.Before.MayEnd || pass.IsDryRun)
            await ender.EndAsync(pass, model, row.Before, cancellation);
        else
            row.Supersede($"Its {model.Shape.Model.Key} changed, which ends the record of the old one.");
    }

    /// <summary>The rows that were stored under these keys, and still have them in the registry.</summary>
    private async Task<Dictionary<string, long>> HoldersAsync(
        FollowedModel model, RowInHand[] rows, CancellationToken cancellation)
    {
        var stored = await store.WithKeysAsync(model.Name, rows.Select(row => row.Key!), cancellation);
        if (stored is [])
            return [];

        var read = await reader.RowsAsync(model.Root, [.. stored.Select(row => row.Id)], cancellation);
        var holders =
            from row in read
            join before in stored on row.Id equals before.Id
            where new RowInHand(model, row, before).Key == before.Key
            select before;
        return holders.DistinctBy(row => row.Key).ToDictionary(row => row.Key!, row => row.Id);
    }
}
