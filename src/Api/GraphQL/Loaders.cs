using Issuant.Application.People;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Marten;

namespace Issuant.Api.GraphQL;

internal abstract class ViewLoader<T>(IDocumentStore store, Func<T, Guid> idOf, IBatchScheduler scheduler, DataLoaderOptions options)
    : BatchDataLoader<Guid, T>(scheduler, options)
    where T : notnull
{
    protected override async Task<IReadOnlyDictionary<Guid, T>> LoadBatchAsync(IReadOnlyList<Guid> keys, CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return (await session.LoadManyAsync<T>(cancellationToken, keys)).ToDictionary(idOf);
    }
}

internal sealed class RecordLoader(IDocumentStore store, IBatchScheduler scheduler, DataLoaderOptions options)
    : ViewLoader<RegistryRecord>(store, record => record.Id, scheduler, options);

internal sealed class OfferLoader(IDocumentStore store, IBatchScheduler scheduler, DataLoaderOptions options)
    : ViewLoader<Offer>(store, offer => offer.Id, scheduler, options);

internal sealed class CredentialLoader(IDocumentStore store, IBatchScheduler scheduler, DataLoaderOptions options)
    : ViewLoader<Credential>(store, credential => credential.Id, scheduler, options);

internal sealed class PersonLoader(PeopleDirectory people, IBatchScheduler scheduler, DataLoaderOptions options) : BatchDataLoader<Guid, Person>(scheduler, options)
{
    protected override async Task<IReadOnlyDictionary<Guid, Person>> LoadBatchAsync(IReadOnlyList<Guid> keys, CancellationToken cancellationToken) =>
        (await people.LoadAsync(keys, cancellationToken)).ToDictionary(person => person.Id);
}
