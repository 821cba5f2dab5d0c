using Marten;
using Marten.Linq.MatchesSql;

namespace Issuant.Projections.Paging;

internal sealed record PageRequest(int Size, Guid? After);

internal sealed record Page<T>(IReadOnlyList<T> Items, bool HasMore);

internal static class Pages
{
    /// <summary>Newest first: ids begin with their time, so the primary key serves as the cursor.</summary>
    public static async Task<Page<T>> PageAsync<T>(this IQueryable<T> query, PageRequest page, CancellationToken cancellation)
        where T : notnull
    {
        if (page.After is { } after)
            query = query.Where(item => item.MatchesSql("d.id < ?", after));

        var items = await query.OrderBySql("d.id desc").Take(page.Size + 1).ToListAsync(cancellation);
        return new([.. items.Take(page.Size)], items.Count > page.Size);
    }
}
