using System.Diagnostics;

namespace Issuant.Application.Connectors.Passes;

/// <summary>Fits polls in between the pages of long work, so that a payment never waits for its end.</summary>
internal sealed class PollTimer(TimeSpan interval, Func<Task> poll)
{
    // Polls that are slow, or very frequent, must leave the work most of the time.
    private const int WorkForEachPoll = 4;

    private readonly Stopwatch _sinceLast = Stopwatch.StartNew();
    private TimeSpan _lastTook;

    public bool IsDue => _sinceLast.Elapsed >= interval && _sinceLast.Elapsed >= _lastTook * WorkForEachPoll;

    public async Task PollIfDueAsync()
    {
        if (!IsDue)
            return;

        _sinceLast.Restart();
        await poll();
        _lastTook = _sinceLast.Elapsed;
        _sinceLast.Restart();
    }
}
