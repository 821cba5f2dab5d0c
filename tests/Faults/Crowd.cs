using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Issuant.Tests.Support;

namespace Issuant.Tests.Faults;

/// <summary>People who collect credentials, and a registry that cancels every other one. It notes only what was acknowledged.</summary>
internal sealed class Crowd : IAsyncDisposable
{
    private readonly TestIssuer _issuer;
    private readonly Task[] _workers;
    private volatile bool _stopped;

    public Crowd(TestIssuer issuer)
    {
        _issuer = issuer;
        _workers = [.. Enumerable.Range(0, 4).Select(_ => Task.Run(WorkAsync))];
    }

    /// <summary>Each credential with its status, or with none if its revocation was asked for and not answered.</summary>
    public ConcurrentDictionary<Held, Status?> Acknowledged { get; } = new();

    /// <summary>Waits until it has collected some more.</summary>
    public Task GoesOnAsync()
    {
        var wanted = Acknowledged.Count + 12;
        return Eventually.TrueAsync(async () =>
        {
            await Task.WhenAll(_workers.Where(worker => worker.IsFaulted));
            return Acknowledged.Count >= wanted;
        });
    }

    public async ValueTask DisposeAsync()
    {
        _stopped = true;
        await Task.WhenAll(_workers);
    }

    private async Task WorkAsync()
    {
        for (var round = 0; !_stopped; round++)
        {
            try
            {
                await CollectAsync(Samples.Entitlement().Without("partner_id.mobile"), cancel: round % 2 == 1);
            }
            catch (HttpRequestException)
            {
                // Unacknowledged, so it may or may not have happened.
            }

            // Leaves the other tests some of the processor.
            await Task.Delay(100);
        }
    }

    private async Task CollectAsync(JsonObject record, bool cancel)
    {
        var (wallet, offer) = (new TestWallet(_issuer), await _issuer.OfferForAsync(record));
        var held = new Held((string)offer["id"], TestWallet.EncodedIn(await wallet.RequestAsync(await wallet.TokenAsync(offer))));
        Acknowledged[held] = cancel ? null : Status.Valid;
        if (!cancel)
            return;

        (await _issuer.PostRecordAsync(record.With("state", "cancelled"))).Ok();
        Acknowledged[held] = Status.Revoked;
    }
}
