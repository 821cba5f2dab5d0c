using Issuant.Domain.Batches;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Erasures;
using Issuant.Domain.Issuances;
using Issuant.Domain.StatusLists;

namespace Issuant.Domain.Audit;

/// <summary>All that the events so far have built.</summary>
internal sealed class History(DateTimeOffset? asOf)
{
    private readonly Dictionary<Guid, DateTimeOffset> _batchLastActive = [];

    public Catalogue Catalogue { get; private set; } = Catalogue.Empty;

    public Authorities Authorities { get; } = new();

    public RecordFiles Files { get; } = new(asOf);

    public Dictionary<Guid, StatusList> Lists { get; } = [];

    public Dictionary<Guid, int> SlotsUsed { get; } = [];

    public Dictionary<Guid, BatchJob> Batches { get; } = [];

    public DeliveryRules Deliveries { get; } = new();

    public HashSet<Guid> ErasedPeople { get; } = [];

    /// <summary>Whether the actor started a batch that is running, or ended so lately that a page of it may be.</summary>
    public bool HasBatchAtWork(Stamp stamp, TimeSpan grace) => Batches.Values.Any(batch =>
        batch.Started?.By == stamp.By && (batch.State is BatchState.Running || stamp.At - _batchLastActive[batch.Id] <= grace));

    /// <summary>Takes in an event that its rule has let through.</summary>
    public void Follow(DomainEvent happened)
    {
        Files.Follow(happened);
        Authorities.Follow(happened);
        switch (happened)
        {
            case CatalogueEvent e:
                Catalogue = Catalogue.Evolve(e);
                break;
            case StatusListEvent e:
                Lists[e.ListId] = StatusList.Evolve(Lists.GetValueOrDefault(e.ListId), e);
                break;
            case DeliveryEvent e:
                Deliveries.Follow(Files, e);
                break;
            case BatchEvent e:
                Batches[e.BatchId] = BatchJob.Evolve(Batches.GetValueOrDefault(e.BatchId), e);
                _batchLastActive[e.BatchId] = e.Stamp.At;
                break;
            case PersonErased e:
                ErasedPeople.Add(e.PersonId);
                break;
            case IssuanceEvent e:
                foreach (var copy in e.Copies)
                    SlotsUsed[copy.Slot.ListId] = SlotsUsed.GetValueOrDefault(copy.Slot.ListId) + 1;
                break;
        }
    }
}
