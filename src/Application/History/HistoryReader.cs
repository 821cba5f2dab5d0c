using System.Runtime.CompilerServices;
using Issuant.Application.Commands;
using Issuant.Application.Statistics;
using Issuant.Application.Storage;
using Issuant.Projections.Paging;

namespace Issuant.Application.History;

internal sealed record HistoryPage(int Size, long? After = null, bool OldestFirst = false);

/// <summary>Finds events. The views say which streams to read, and the tallies which stretches of the log.</summary>
internal sealed class HistoryReader(Database database, EventLog log, Tallies tallies)
{
    public async Task<Outcome<Page<PastEvent>>> PageAsync(HistoryFilter filter, HistoryPage page, CancellationToken cancellation)
    {
        if (filter.Problem() is { } refusal)
            return refusal;

        var streams = await StreamsAsync(filter, cancellation);
        // Paging forwards past a commit that is still under way would skip it. One record's commits come one at a time.
        var upTo = page.OldestFirst && streams is null ? await log.SettledAsync(cancellation) : (long?)null;

        var events = new List<PastEvent>();
        await foreach (var stretch in StretchesAsync(filter, streams, page, cancellation))
        {
            events.AddRange(await log.WhereAsync(stretch.And("seq_id <= ?", upTo), page.OldestFirst, page.Size + 1 - events.Count, cancellation));
            if (events.Count > page.Size)
                break;
        }

        return new Page<PastEvent>([.. events.Take(page.Size)], events.Count > page.Size);
    }

    /// <summary>Every committed event that matches, oldest first.</summary>
    public async IAsyncEnumerable<PastEvent> AllAsync(HistoryFilter filter, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (var stretch in StretchesAsync(filter, await StreamsAsync(filter, cancellation), new(int.MaxValue, OldestFirst: true), cancellation))
        {
            foreach (var found in await log.WhereAsync(stretch, oldestFirst: true, int.MaxValue, cancellation))
                yield return found;
        }
    }

    private async IAsyncEnumerable<Conditions> StretchesAsync(
        HistoryFilter filter, HashSet<Guid>? streams, HistoryPage page, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var conditions = (streams is null ? new() : EventLog.InStreams(streams))
            .And(page.OldestFirst ? "seq_id > ?" : "seq_id < ?", page.After)
            .And("type = any(?)", filter.Kinds?.Distinct().ToArray())
            .And("data #>> '{stamp,by}' = ?", filter.Actor)
            .And($"{EventLog.StampTime} >= ?", filter.From?.ToUniversalTime())
            .And($"{EventLog.StampTime} <= ?", filter.To?.ToUniversalTime());
        if (streams is not null || filter is { Kinds: null, Actor: null, From: null, To: null })
        {
            yield return conditions;
            yield break;
        }

        var starts = await tallies.BlocksAsync(filter, cancellation);
        var ahead = page.OldestFirst ? starts.Where(start => !(start + Tallies.BlockSize <= page.After)).Order() : starts.Where(start => !(start >= page.After)).OrderDescending();
        foreach (var start in ahead)
            yield return conditions.And("seq_id >= ?", start).And("seq_id < ?", start + Tallies.BlockSize);
    }

    /// <summary>Null where the filter names no stream.</summary>
    private async Task<HashSet<Guid>?> StreamsAsync(HistoryFilter filter, CancellationToken cancellation)
    {
        // As PhoneEvent works it out.
        const string PhoneStream = "overlay($1::uuid::text placing '8' from 15)::uuid";
        const string OfCredentials = "select unnest(array[id, (data #>> '{issuance,revocationId}')::uuid, (data #>> '{issuance,offerId}')::uuid]) from issuant.mt_doc_credential";
        (Guid? Id, string Sql)[] parts =
        [
            (filter.CredentialId, $"{OfCredentials} where id = $1"),
            (filter.RecordId, $"{OfCredentials} where record_id = $1 union select id from issuant.mt_doc_offer where record_id = $1 union select id from issuant.mt_doc_record where id = $1"),
            (filter.PersonId, $"{OfCredentials} where person_id = $1 union select id from issuant.mt_doc_offer where person_id = $1 union select id from issuant.mt_doc_record where person_id = $1 union select $1 union select {PhoneStream}"),
        ];

        HashSet<Guid>? streams = filter.Stream is { } stream ? [stream] : null;
        foreach (var (id, sql) in parts.Where(part => part.Id is not null))
        {
            var found = await database.Shared.QueryAsync($"select id from ({sql}) streams (id) where id is not null", [id.GetValueOrDefault()], row => row.GetGuid(0), cancellation);
            streams = [.. streams?.Intersect(found) ?? found];
        }

        return streams;
    }
}
