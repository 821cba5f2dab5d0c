using System.Text.Json;
using Issuant.Application.Storage;
using Issuant.Domain;

namespace Issuant.Application.History;

/// <summary>A SQL condition in the making, with its parameters.</summary>
internal sealed record Conditions(string Sql = "true", params object[] Values)
{
    /// <summary>Puts the value where <paramref name="condition"/> has a question mark. Null adds nothing.</summary>
    public Conditions And(string condition, object? value) => value is null
        ? this
        : new($"{Sql} and {condition.Replace("?", $"${Values.Length + 1}", StringComparison.Ordinal)}", [.. Values, value]);
}

/// <summary>Reads stored events by sequence and by stream, which are the only indexes that issuing has to keep up.</summary>
internal sealed class EventLog(Database database)
{
    public const string StampTime = "(data #>> '{stamp,at}')::timestamptz";

    /// <summary>Every event at or below this sequence is committed, and none will appear below it.</summary>
    public async Task<long> SettledAsync(CancellationToken cancellation) =>
        (await database.Shared.QueryAsync("select coalesce(max(seq_id), 0) from audit.leaves", [], row => row.GetInt64(0), cancellation))[0];

    public Task<List<PastEvent>> BetweenAsync(long after, long upTo, int limit, CancellationToken cancellation) =>
        WhereAsync(new Conditions().And("seq_id > ?", after).And("seq_id <= ?", upTo), oldestFirst: true, limit, cancellation);

    public Task<List<PastEvent>> OfStreamsAsync(IEnumerable<Guid> streams, CancellationToken cancellation) =>
        WhereAsync(InStreams(streams), oldestFirst: true, int.MaxValue, cancellation);

    // The subquery keeps the planner from walking the whole log in order to find a few streams.
    public static Conditions InStreams(IEnumerable<Guid> streams) =>
        new Conditions().And("seq_id = any(array(select seq_id from issuant.mt_events where stream_id = any(?)))", streams.ToArray());

    public Task<List<PastEvent>> WhereAsync(Conditions conditions, bool oldestFirst, int limit, CancellationToken cancellation) => database.Shared.QueryAsync(
        $"select seq_id, type, data from issuant.mt_events where type <> 'tombstone' and {conditions.Sql} order by seq_id {(oldestFirst ? "asc" : "desc")} limit {limit}",
        conditions.Values,
        row => new PastEvent(row.GetInt64(0), row.GetString(1), (DomainEvent)JsonSerializer.Deserialize(row.GetString(2), EventNames.Types[row.GetString(1)], StoredJson.Options)!),
        cancellation);
}
