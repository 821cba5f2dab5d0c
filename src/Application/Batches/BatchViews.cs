using Issuant.Domain.Batches;
using Marten;

namespace Issuant.Application.Batches;

internal sealed class BatchViews(IDocumentStore store)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);
    private const int Polls = 200;

    public async Task<BatchJob?> LoadAsync(Guid id, CancellationToken cancellation)
    {
        await using var session = store.QuerySession();
        return await session.LoadAsync<BatchJob>(id, cancellation);
    }

    /// <summary>Waits about ten seconds for a pass to end, so that a small batch answers with its result.</summary>
    public async Task<BatchJob> SettledAsync(BatchJob batch, CancellationToken cancellation)
    {
        for (var poll = 0; poll < Polls && batch.State is BatchState.Counting or BatchState.Running; poll++)
        {
            await Task.Delay(Poll, cancellation);
            batch = await LoadAsync(batch.Id, cancellation) ?? batch;
        }

        return batch;
    }
}
