using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Projections.Paging;
using Marten;

namespace Issuant.Api.GraphQL;

internal static class Connections
{
    /// <summary>Reads one page of a view, and counts it only if the query asks for the count.</summary>
    public static async Task<Connection<TNode>> PageAsync<T, TNode>(this IResolverContext context, Func<IQuerySession, DateTimeOffset, IQueryable<T>> view, Func<T, Guid> idOf, Func<T, TNode> node, Func<Task<int>>? count = null)
        where T : notnull
    {
        var (size, after) = context.PageAsked();

        await using var session = context.Service<IDocumentStore>().QuerySession();
        var query = view(session, context.Service<TimeProvider>().GetUtcNow());
        var page = await query.PageAsync(new(size, after), context.RequestAborted);
        var total = context.IsSelected("totalCount") ? await (count?.Invoke() ?? query.CountAsync(context.RequestAborted)) : 0;

        return Of(page.Items, idOf, node, page.HasMore, after, total);
    }

    public static (int Size, Guid? After) PageAsked(this IResolverContext context)
    {
        var size = context.ArgumentValue<int?>("first") ?? GraphQLServices.DefaultPageSize;
        if (context.ArgumentValue<string?>("after") is not { } cursor)
            return (size, null);

        return Guid.TryParseExact(cursor, "N", out var id)
            ? (size, id)
            : throw Refuse("BAD_CURSOR", "after is not a cursor from this list.");
    }

    public static Connection<TNode> Of<T, TNode>(
        IEnumerable<T> items, Func<T, Guid> idOf, Func<T, TNode> node, bool hasMore, Guid? after, int total)
    {
        Edge<TNode>[] edges = [.. items.Select(item => new Edge<TNode>(node(item), idOf(item).ToString("N")))];
        return new(edges, new ConnectionPageInfo(hasMore, after is not null, edges.FirstOrDefault()?.Cursor, edges.LastOrDefault()?.Cursor), total);
    }

    public static GraphQLException Refuse(string code, string message) => new(ErrorBuilder.New().SetCode(code).SetMessage(message).Build());
}
