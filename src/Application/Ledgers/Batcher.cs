namespace Issuant.Application.Ledgers;

internal sealed class Waiting<TIn, TOut>(TIn input) : TaskCompletionSource<TOut>(TaskCreationOptions.RunContinuationsAsynchronously)
{
    public TIn Input => input;
}

/// <summary>
/// Lets concurrent callers share a round trip: whatever arrives while one batch runs goes into the next. Nobody waits
/// for a timer, and nobody joins a batch that has begun, so an answer is never older than its question.
/// </summary>
internal sealed class Batcher<TIn, TOut>(int maxBatch, Func<IReadOnlyList<Waiting<TIn, TOut>>, Task> run)
{
    private readonly Queue<Waiting<TIn, TOut>> _queue = new();
    private bool _running;

    public Task<TOut> SubmitAsync(TIn input)
    {
        var waiting = new Waiting<TIn, TOut>(input);
        lock (_queue)
        {
            _queue.Enqueue(waiting);
            if (_running)
                return waiting.Task;
            _running = true;
        }

        // The batch belongs to no one request, so it must not inherit this one's context.
        ThreadPool.UnsafeQueueUserWorkItem(static batcher => _ = batcher.DrainAsync(), this, preferLocal: false);
        return waiting.Task;
    }

    private async Task DrainAsync()
    {
        while (Take() is { Count: > 0 } batch)
        {
            try
            {
                await run(batch);
            }
            catch (Exception fault)
            {
                batch.ForEach(waiting => waiting.TrySetException(fault));
            }
        }
    }

    private List<Waiting<TIn, TOut>> Take()
    {
        lock (_queue)
        {
            var batch = new List<Waiting<TIn, TOut>>(Math.Min(_queue.Count, maxBatch));
            while (batch.Count < maxBatch && _queue.TryDequeue(out var waiting))
                batch.Add(waiting);
            _running = batch.Count > 0;
            return batch;
        }
    }
}
