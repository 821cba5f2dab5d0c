using Issuant.Application.Deliveries.Providers;
using Issuant.Domain.Deliveries;

namespace Issuant.Application.Deliveries;

/// <summary>Spaces one channel's messages, and rests the whole channel while its provider is down or asks for a pause.</summary>
internal sealed class Pace(double perSecond, TimeProvider clock)
{
    private static readonly TimeSpan LongestRest = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private readonly long _start = clock.GetTimestamp();
    private TimeSpan _nextTurn;
    private TimeSpan _restUntil;
    private DeliveryFailure _restFor;
    private int _failuresInARow;

    private TimeSpan Now => clock.GetElapsedTime(_start);

    /// <summary>One second, doubling, less up to a fifth so that messages which failed together do not return together.</summary>
    public static TimeSpan BackOff(int failuresBefore, TimeSpan longest) =>
        TimeSpan.FromSeconds(Math.Min(Math.Pow(2, failuresBefore), longest.TotalSeconds) * (1 - (Random.Shared.NextDouble() / 5)));

    /// <summary>Why the channel rests and for how much longer, if it does.</summary>
    public Attempt? Rest()
    {
        lock (_lock)
            return _restUntil - Now is { Ticks: > 0 } left ? new(_restFor, left) : null;
    }

    /// <summary>Takes the next turn, and says how long it is until then.</summary>
    public TimeSpan TakeTurn()
    {
        lock (_lock)
        {
            var now = Now;
            var turn = _nextTurn > now ? _nextTurn : now;
            _nextTurn = turn + TimeSpan.FromSeconds(1 / perSecond);
            return turn - now;
        }
    }

    public void Note(Attempt attempt)
    {
        lock (_lock)
        {
            if (attempt.Failure is not { } failure || !DeliveryDecider.MeetsEveryMessage(failure))
            {
                _failuresInARow = 0;
                return;
            }

            // Messages that were under way together count as one failure.
            var now = Now;
            var until = now + (attempt.RetryAfter ?? (now < _restUntil ? TimeSpan.Zero : BackOff(_failuresInARow++, LongestRest)));
            if (until > _restUntil)
                (_restUntil, _restFor) = (until, failure);
        }
    }
}
