namespace Issuant.Application.Audit;

/// <summary>
/// Tells a stuck log from a slow one. It counts looks and not time, so an outage or a pause of this process is not
/// blamed on the writer. Each alarm doubles the wait for the next, so that a slow start is not broken off for ever.
/// </summary>
internal sealed class Standstill
{
    private const int FirstPatience = 15;
    private const int LongestPatience = 240;

    private long? _behindAt;
    private int _looks;
    private int _patience = FirstPatience;

    /// <param name="behindAt">The last event under the checkpoint, or null if none waits.</param>
    public bool HasLasted(long? behindAt)
    {
        if (behindAt is null || behindAt != _behindAt)
        {
            (_behindAt, _looks, _patience) = (behindAt, 0, FirstPatience);
            return false;
        }

        if (++_looks < _patience)
            return false;

        (_looks, _patience) = (0, Math.Min(_patience * 2, LongestPatience));
        return true;
    }
}
