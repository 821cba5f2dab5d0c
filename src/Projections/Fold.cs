using Issuant.Domain;
using JasperFx.Events;
using Marten;
using Marten.Events.Projections;

namespace Issuant.Projections;

/// <summary>
/// Keeps one document for each aggregate by folding events through the domain's own <c>Evolve</c>. A document may
/// draw on two streams; the ledger's guard on their record is what stops an update being lost.
/// </summary>
internal sealed class Fold<TView>(Func<TView, Guid> idOf, Func<DomainEvent, Guid?> idIn, Func<TView?, DomainEvent, TView> evolve) : IProjection
    where TView : class
{
    public async Task ApplyAsync(IDocumentOperations operations, IReadOnlyList<IEvent> events, CancellationToken cancellation)
    {
        var slices = events.Select(stored => stored.Data).OfType<DomainEvent>()
            .GroupBy(idIn).Where(slice => slice.Key is not null).ToDictionary(slice => slice.Key.GetValueOrDefault());

        var unknown = slices.Where(slice => !Opens(slice.Key, slice.Value.First()) && operations.Known<TView>(slice.Key) is null).Select(slice => slice.Key).ToArray();
        var views = unknown.Length == 0 ? [] : (await operations.LoadManyAsync<TView>(cancellation, unknown)).ToDictionary(idOf);

        foreach (var (id, slice) in slices)
            operations.Store(slice.Skip(1).Aggregate(evolve(operations.Known<TView>(id) ?? views.GetValueOrDefault(id), slice.First()), evolve));
    }

    private static bool Opens(Guid id, DomainEvent first) => first is IOpensStream && first.StreamId == id;
}
