using Issuant.Application.History;
using Issuant.Application.Storage;
using Npgsql;

namespace Issuant.Application.Statistics;

/// <summary>
/// Counts of settled events by block of the log, hour, kind, actor, type and cause. They are made from events alone,
/// off the issuing path. Statistics add them up, and the history uses them to skip blocks.
/// </summary>
internal sealed class Tallies(Database database, EventLog log)
{
    public const int BlockSize = 1024;

    /// <summary>No event's name: an offer's first redemption or cancellation, counted in the hour when the offer was made.</summary>
    public const string OfferAnswered = "offer answered";

    private const int Step = 20 * BlockSize;

    // Moving the mark is the claim: of two nodes that count one stretch, the second finds it moved and adds nothing.
    private static readonly string CountStretch = $$"""
        with claim as (update history.progress set counted = $2 where counted = $1 returning counted)
        insert into history.tallies as known
        select e.seq_id / {{BlockSize}} * {{BlockSize}}, date_trunc('hour', fact.at, 'UTC'), fact.kind, e.data #>> '{stamp,by}',
               coalesce(origin.data #>> '{basis,type}', ''), coalesce(e.data ->> 'cause', ''), count(*), min(fact.at), max(fact.at)
        from issuant.mt_events e
        cross join lateral (
          select case when e.data -> 'basis' is not null then e.data when coalesce(e.data -> 'credentialId', e.data -> 'offerId') is not null then (
            select data from issuant.mt_events where stream_id = coalesce(e.data ->> 'credentialId', e.data ->> 'offerId')::uuid and version = 1) end as data
          offset 0) origin
        cross join lateral (
          select e.type::text as kind, (e.data #>> '{stamp,at}')::timestamptz as at
          union all
          select '{{OfferAnswered}}', (origin.data #>> '{stamp,at}')::timestamptz
          where e.type = 'offer_redeemed' or (e.type = 'offer_cancelled' and not exists (
            select from issuant.mt_events where stream_id = e.stream_id and version < e.version and type in ('offer_redeemed', 'offer_cancelled')))) fact
        where e.seq_id > $1 and e.seq_id <= $2 and fact.at is not null and exists (select from claim)
        group by 1, 2, 3, 4, 5, 6
        on conflict (block, hour, kind, actor, credential_type, cause) do update
        set events = known.events + excluded.events, first_at = least(known.first_at, excluded.first_at), last_at = greatest(known.last_at, excluded.last_at)
        """;

    public async Task CatchUpAsync(CancellationToken cancellation)
    {
        var settled = await log.SettledAsync(cancellation);
        while ((await database.Shared.QueryAsync("select counted from history.progress", [], row => row.GetInt64(0), cancellation))[0] is var counted && counted < settled)
        {
            await using var connection = await database.Shared.OpenConnectionAsync(cancellation);
            await CountAsync(connection, counted, settled, cancellation);
        }
    }

    /// <summary>Counts everything again, in one transaction, so that readers see the old tallies until the new are whole.</summary>
    public async Task RebuildAsync(CancellationToken cancellation)
    {
        var settled = await log.SettledAsync(cancellation);
        await using var connection = await database.Shared.OpenConnectionAsync(cancellation);
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        await using (var forget = new NpgsqlCommand("update history.progress set counted = 0; delete from history.tallies", connection))
            await forget.ExecuteNonQueryAsync(cancellation);

        for (var counted = 0L; counted < settled; counted += Step)
            await CountAsync(connection, counted, settled, cancellation);
        await transaction.CommitAsync(cancellation);
    }

    /// <summary>The first sequence of each block that may hold a match, those not yet counted among them.</summary>
    public Task<List<long>> BlocksAsync(HistoryFilter filter, CancellationToken cancellation)
    {
        var conditions = new Conditions().And("kind = any(?)", filter.Kinds?.Distinct().ToArray()).And("actor = ?", filter.Actor)
            .And("last_at >= ?", filter.From?.ToUniversalTime()).And("first_at <= ?", filter.To?.ToUniversalTime());
        return database.Shared.QueryAsync(
            $"""
            select block from history.tallies where {conditions.Sql}
            union select generate_series(counted / {BlockSize} * {BlockSize}, (select max(seq_id) from issuant.mt_events), {BlockSize}) from history.progress
            """,
            conditions.Values, row => row.GetInt64(0), cancellation);
    }

    private static async Task CountAsync(NpgsqlConnection connection, long counted, long settled, CancellationToken cancellation)
    {
        // Compiling the statement would take longer than running it.
        await using var batch = new NpgsqlBatch(connection)
        {
            BatchCommands = { Sql.Statement("select set_config('jit', 'off', true)"), Sql.Statement(CountStretch, counted, Math.Min(counted + Step, settled)) },
        };
        await batch.ExecuteNonQueryAsync(cancellation);
    }
}
