namespace Issuant.Application.Verification;

/// <summary>Keeps a few fetched values for a while. Callers share a fetch, and a failure is kept too, so that a stream of presentations is not one of requests.</summary>
internal sealed class Fetched<T>(TimeProvider clock)
{
    private const int Capacity = 32;
    private const int FailureSeconds = 5;

    private readonly Dictionary<string, Entry> _entries = [];
    private readonly Lock _changing = new();

    public async Task<T> GetAsync(string name, Func<Task<(T Value, long KeepSeconds)>> fetch)
    {
        Entry? entry;
        lock (_changing)
        {
            var now = clock.GetUtcNow();
            if (!_entries.TryGetValue(name, out entry) || entry.IsStale(now))
            {
                if (_entries.Count >= Capacity)
                    _entries.Remove(_entries.MinBy(kept => kept.Value.AskedAt).Key);
                _entries[name] = entry = new(now, Task.Run(fetch));
            }
        }
        return (await entry.Fetch).Value;
    }

    private sealed record Entry(DateTimeOffset AskedAt, Task<(T Value, long KeepSeconds)> Fetch)
    {
        public bool IsStale(DateTimeOffset now) =>
            Fetch.IsCompleted && (now - AskedAt).TotalSeconds >= (Fetch.IsCompletedSuccessfully ? Fetch.Result.KeepSeconds : FailureSeconds);
    }
}
