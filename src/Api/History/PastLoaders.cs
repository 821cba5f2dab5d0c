using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.GraphQL;
using Issuant.Application.History;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.StatusLists;

namespace Issuant.Api.History;

internal delegate Task<Dictionary<Guid, T>> Replay<T>(IReadOnlyCollection<Guid> ids, DateTimeOffset asOf, CancellationToken cancellation);

internal abstract class PastLoader<T>(Replay<T> replay, IBatchScheduler scheduler, DataLoaderOptions options)
    : BatchDataLoader<(Guid Id, DateTimeOffset AsOf), T>(scheduler, options)
    where T : notnull
{
    protected override async Task<IReadOnlyDictionary<(Guid Id, DateTimeOffset AsOf), T>> LoadBatchAsync(
        IReadOnlyList<(Guid Id, DateTimeOffset AsOf)> keys, CancellationToken cancellationToken)
    {
        var found = new Dictionary<(Guid, DateTimeOffset), T>();
        foreach (var time in keys.GroupBy(key => key.AsOf, key => key.Id))
        {
            foreach (var (id, state) in await replay([.. time], time.Key, cancellationToken))
                found[(id, time.Key)] = state;
        }

        return found;
    }
}

internal sealed class PastCredentialLoader(Past past, IBatchScheduler scheduler, DataLoaderOptions options) : PastLoader<Credential>(past.CredentialsAsync, scheduler, options);

internal sealed class PastOfferLoader(Past past, IBatchScheduler scheduler, DataLoaderOptions options) : PastLoader<Offer>(past.OffersAsync, scheduler, options);

internal sealed class RecordVersionLoader(Past past, IBatchScheduler scheduler, DataLoaderOptions options)
    : BatchDataLoader<(Guid RecordId, int Version), RegistryRecord>(scheduler, options)
{
    protected override async Task<IReadOnlyDictionary<(Guid RecordId, int Version), RegistryRecord>> LoadBatchAsync(
        IReadOnlyList<(Guid RecordId, int Version)> keys, CancellationToken cancellationToken) =>
        await past.RecordVersionsAsync(keys.Select(key => key.RecordId), cancellationToken);
}

internal sealed class ListContentLoader(ListEntries entries, IBatchScheduler scheduler, DataLoaderOptions options)
    : BatchDataLoader<(StatusList List, DateTimeOffset? AsOf), ListContent>(scheduler, options)
{
    protected override async Task<IReadOnlyDictionary<(StatusList List, DateTimeOffset? AsOf), ListContent>> LoadBatchAsync(
        IReadOnlyList<(StatusList List, DateTimeOffset? AsOf)> keys, CancellationToken cancellationToken)
    {
        var found = new Dictionary<(StatusList, DateTimeOffset?), ListContent>();
        foreach (var time in keys.GroupBy(key => key.AsOf, key => key.List))
        {
            var contents = await entries.ReadAsync([.. time], time.Key, cancellationToken);
            foreach (var list in time)
                found[(list, time.Key)] = contents[list.Id];
        }

        return found;
    }
}

internal static class AsOf
{
    public const string Help = "Answers as things stood at this time, in nested fields too. What did not exist yet is absent.";

    /// <summary>Pages through what <paramref name="view"/> picks out, and gives each item as it was.</summary>
    public static async Task<Connection<TNode>> PastPageAsync<T, TNode>(
        this IResolverContext context, Func<Marten.IQuerySession, IQueryable<T>> view, Func<T, Guid> idOf, Replay<T> replay, DateTimeOffset asOf, Func<T, TNode> node)
        where T : notnull
    {
        var today = await context.PageAsync((session, _) => view(session), idOf, idOf);
        var then = await replay([.. today.Edges.Select(edge => edge.Node)], asOf, context.RequestAborted);
        Edge<TNode>[] edges = [.. today.Edges.Where(edge => then.ContainsKey(edge.Node)).Select(edge => new Edge<TNode>(node(then[edge.Node]), edge.Cursor))];
        return new(edges, today.Info, today.TotalCount);
    }
}
