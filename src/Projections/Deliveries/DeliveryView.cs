using Issuant.Domain.Deliveries;
using Marten;

namespace Issuant.Projections.Deliveries;

internal static class DeliveryView
{
    public static IQueryable<Delivery> Deliveries(this IQuerySession session, DeliveryState? state) =>
        state is { } wanted ? session.Query<Delivery>().Where(delivery => delivery.State == wanted) : session.Query<Delivery>();

    /// <summary>Oldest first.</summary>
    public static async Task<IReadOnlyList<Delivery>> DeliveriesOfAsync(this IQuerySession session, IEnumerable<Guid> offerIds, CancellationToken cancellation) =>
        [.. (await session.QueryAsync<Delivery>("where offer_id = any(?)", cancellation, offerIds.ToArray())).OrderBy(delivery => delivery.Queued.At).ThenBy(delivery => delivery.Channel)];
}
