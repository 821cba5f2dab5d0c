using System.Runtime.CompilerServices;
using Issuant.Application.Catalogues;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Issuant.Application.History;

/// <summary>
/// Hands settled events to this node's subscribers, in order. One poll serves them all. Each keeps its own position,
/// so one that is behind reads from the database and nothing queues up for it.
/// </summary>
internal sealed partial class EventFeed(EventLog log, DossierReader reader, CatalogueCache catalogues, IHostApplicationLifetime lifetime, ILogger<EventFeed> logger)
    : BackgroundService
{
    public const int MaxSubscribers = 100;
    private const int MaxShared = 5000;
    private const int PageSize = 500;

    private readonly Lock _joining = new();
    private TaskCompletionSource<Poll?> _next = NewSignal();
    private int _subscribers;

    /// <summary>Null if this node has all the subscribers that it takes.</summary>
    /// <param name="after">The last sequence seen. With none, it starts from now.</param>
    public async Task<Subscriber?> JoinAsync(string actor, long? after, CancellationToken cancellation)
    {
        var position = after ?? await log.SettledAsync(cancellation);
        lock (_joining)
        {
            if (_subscribers == MaxSubscribers)
                return null;
            _subscribers++;
        }

        return new(this, actor, position);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // The server waits for open responses before it stops its services, so these must end first.
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken, lifetime.ApplicationStopping);
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(250));
        await using var ending = stopping.Token.Register(timer.Dispose);

        Poll? last = null;
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            last = Volatile.Read(ref _subscribers) == 0 ? null : await PollAsync(last?.UpTo, stopping.Token);
            if (last is not null)
                Interlocked.Exchange(ref _next, NewSignal()).SetResult(last);
        }

        _next.SetResult(null);
    }

    private async Task<Poll?> PollAsync(long? after, CancellationToken cancellation)
    {
        try
        {
            var settled = await log.SettledAsync(cancellation);
            // Read after the mark, so that no event that follows a key's revocation reaches that key.
            await reader.CatalogueAsync();
            return after is { } from && settled - from is > 0 and <= MaxShared
                ? new(from, settled, await log.BetweenAsync(from, settled, MaxShared, cancellation))
                : new(settled, settled, []);
        }
        catch (Exception fault)
        {
            if (!cancellation.IsCancellationRequested)
                LogFailure(fault);
            return null;
        }
    }

    private async IAsyncEnumerable<PastEvent> FollowAsync(string actor, long position, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        while (await Volatile.Read(ref _next).Task.WaitAsync(cancellation) is { } poll && MayGoOn(actor))
        {
            while (position < poll.UpTo)
            {
                var shared = position >= poll.After;
                var events = shared ? poll.Events.FindAll(stored => stored.Sequence > position) : await log.BetweenAsync(position, poll.UpTo, PageSize, cancellation);
                foreach (var stored in events)
                {
                    if (!MayGoOn(actor))
                        yield break;
                    yield return stored;
                }

                position = shared || events.Count < PageSize ? poll.UpTo : events[^1].Sequence;
            }
        }
    }

    private bool MayGoOn(string actor) =>
        !lifetime.ApplicationStopping.IsCancellationRequested && !catalogues.Latest.ApiKeys.Values.Any(key => key.Revoked is not null && Actors.ApiKey(key.Id) == actor);

    private void Leave()
    {
        lock (_joining)
            _subscribers--;
    }

    private static TaskCompletionSource<Poll?> NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    [LoggerMessage(LogLevel.Warning, "Looking for new events failed, and will be tried again.")]
    private partial void LogFailure(Exception fault);

    private sealed record Poll(long After, long UpTo, List<PastEvent> Events);

    /// <summary>Holds one of the node's places until it is disposed of.</summary>
    internal sealed class Subscriber(EventFeed feed, string actor, long position) : IDisposable
    {
        private bool _left;

        /// <summary>Ends when the actor's API key is revoked or the node stops.</summary>
        public IAsyncEnumerable<PastEvent> Events => feed.FollowAsync(actor, position);

        public void Dispose()
        {
            if (!Interlocked.Exchange(ref _left, true))
                feed.Leave();
        }
    }
}
