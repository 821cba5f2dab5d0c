using Issuant.Domain;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.StatusLists;
using Marten;

namespace Issuant.Application.History;

/// <summary>Things as they were at a time, replayed with the domain's own <c>Evolve</c>. What did not exist yet is left out.</summary>
internal sealed class Past(IDocumentStore store, EventLog log)
{
    public async Task<Dictionary<Guid, Credential>> CredentialsAsync(IReadOnlyCollection<Guid> ids, DateTimeOffset asOf, CancellationToken cancellation)
    {
        var streams = (await TodayAsync<Credential>(ids, cancellation)).SelectMany(credential => (Guid[])[credential.Id, credential.Issuance.RevocationId]);
        return await ReplayAsync<Credential>(streams, Credential.IdIn, Credential.Evolve, asOf, cancellation);
    }

    public async Task<Dictionary<Guid, Offer>> OffersAsync(IReadOnlyCollection<Guid> ids, DateTimeOffset asOf, CancellationToken cancellation)
    {
        var streams = (await TodayAsync<Offer>(ids, cancellation)).SelectMany(offer => (Guid[])[offer.Id, offer.CredentialId ?? offer.Id]);
        return await ReplayAsync<Offer>(streams, Offer.IdIn, Offer.Evolve, asOf, cancellation);
    }

    public Task<Dictionary<Guid, RegistryRecord>> RecordsAsync(IReadOnlyCollection<Guid> ids, DateTimeOffset asOf, CancellationToken cancellation) =>
        ReplayAsync<RegistryRecord>(ids, RegistryRecord.IdIn, RegistryRecord.Evolve, asOf, cancellation);

    public Task<Dictionary<Guid, StatusList>> StatusListsAsync(IReadOnlyCollection<Guid> ids, DateTimeOffset asOf, CancellationToken cancellation) =>
        ReplayAsync<StatusList>(ids, StatusList.IdIn, StatusList.Evolve, asOf, cancellation);

    /// <summary>Whether a record named the person by then, or with no time, ever.</summary>
    public async Task<bool> KnewPersonAsync(Guid personId, DateTimeOffset? asOf, CancellationToken cancellation)
    {
        await using var session = store.QuerySession();
        var records = await session.Query<RegistryRecord>().Where(record => record.PersonId == personId).Select(record => record.Id).ToListAsync(cancellation);
        return (asOf is { } time ? (await RecordsAsync(records, time, cancellation)).Count : records.Count) > 0;
    }

    /// <summary>Every version of these records, each as it was when stored.</summary>
    public async Task<Dictionary<(Guid RecordId, int Version), RegistryRecord>> RecordVersionsAsync(IEnumerable<Guid> ids, CancellationToken cancellation)
    {
        var (latest, versions) = (new Dictionary<Guid, RegistryRecord>(), new Dictionary<(Guid, int), RegistryRecord>());
        foreach (var happened in (await log.OfStreamsAsync(ids, cancellation)).Select(stored => stored.Happened).OfType<RecordEvent>())
        {
            var record = latest[happened.RecordId] = RegistryRecord.Evolve(latest.GetValueOrDefault(happened.RecordId), happened);
            versions.TryAdd((record.Id, record.Version), record);
        }

        return versions;
    }

    // Nodes' clocks differ, so stamps can run backwards. Stopping at the first later one never replays an effect without its cause.
    private async Task<Dictionary<Guid, T>> ReplayAsync<T>(
        IEnumerable<Guid> streams, Func<DomainEvent, Guid?> idIn, Func<T?, DomainEvent, T> evolve, DateTimeOffset asOf, CancellationToken cancellation)
        where T : class
    {
        var replayed = new Dictionary<Guid, T>();
        foreach (var events in (await log.OfStreamsAsync(streams, cancellation)).Select(stored => stored.Happened).GroupBy(idIn))
        {
            if (events.Key is { } id && events.TakeWhile(happened => happened.Stamp.At <= asOf).Aggregate((T?)null, evolve) is { } state)
                replayed[id] = state;
        }

        return replayed;
    }

    private async Task<IReadOnlyList<T>> TodayAsync<T>(IEnumerable<Guid> ids, CancellationToken cancellation)
        where T : notnull
    {
        await using var session = store.QuerySession();
        return await session.LoadManyAsync<T>(cancellation, ids);
    }
}
