using Issuant.Domain.Catalogues;
using Marten;

namespace Issuant.Application.Catalogues;

/// <summary>This node's copy of the catalogue. Every read of the ledger says how long the stream is, and this catches up.</summary>
internal sealed class CatalogueCache(IDocumentStore store) : IDisposable
{
    private readonly SemaphoreSlim _catchingUp = new(1);

    /// <summary>As fresh as this node's last read, which for an API caller was the check of their key.</summary>
    public Catalogue Latest { get; private set; } = Catalogue.Empty;

    public async ValueTask<Catalogue> AtLeastAsync(long version)
    {
        if (Latest.Version >= version)
            return Latest;

        await _catchingUp.WaitAsync();
        try
        {
            if (Latest.Version < version)
            {
                await using var session = store.QuerySession();
                var events = await session.Events.FetchStreamAsync(Catalogue.StreamId, fromVersion: Latest.Version + 1);
                Latest = events.Select(stored => (CatalogueEvent)stored.Data).Aggregate(Latest, (catalogue, happened) => catalogue.Evolve(happened));
            }

            return Latest;
        }
        finally
        {
            _catchingUp.Release();
        }
    }

    public void Dispose() => _catchingUp.Dispose();
}
