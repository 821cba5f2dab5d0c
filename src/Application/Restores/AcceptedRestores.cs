using Issuant.Application.Storage;
using Issuant.Application.Vault;

namespace Issuant.Application.Restores;

/// <param name="Number">The time of its acceptance in Unix milliseconds, so that a later one has a higher number whatever backup it came from.</param>
/// <param name="LastSequence">The last event that the backup held.</param>
internal sealed record Restore(long Number, long LastSequence);

/// <summary>An operator's word that the database was wound back on purpose. It bears a MAC, so giving it takes the master key.</summary>
internal sealed class AcceptedRestores(Database database, ServiceKeys keys)
{
    public async Task AddAsync(DateTimeOffset now, CancellationToken cancellation)
    {
        var last = await database.Shared.QueryAsync("select coalesce(max(seq_id), 0) from issuant.mt_events", [], row => row.GetInt64(0), cancellation);
        var restore = new Restore(now.ToUnixTimeMilliseconds(), last[0]);
        await database.Shared.ExecuteAsync("insert into audit.restores values ($1, $2, $3)", [restore.Number, restore.LastSequence, Mac(restore)], cancellation);
    }

    public async Task<Restore?> LatestAsync(CancellationToken cancellation)
    {
        var rows = await database.Shared.QueryAsync(
            "select number, last_sequence, mac from audit.restores order by number", [], row => (Restore: new Restore(row.GetInt64(0), row.GetInt64(1)), Mac: row.GetGuid(2)), cancellation);
        return rows.LastOrDefault(row => row.Mac == Mac(row.Restore)).Restore;
    }

    private Guid Mac(Restore restore) => keys.Events.MacAsId($"restore {restore.Number} {restore.LastSequence}");
}
