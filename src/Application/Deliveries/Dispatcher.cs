using Issuant.Application.Deliveries.Providers;
using Issuant.Application.Webhooks;
using Issuant.Domain.Deliveries;
using Microsoft.Extensions.Logging;

namespace Issuant.Application.Deliveries;

/// <summary>The one way to a provider. It keeps each channel's pace, and lets nothing that a provider says get further.</summary>
internal sealed partial class Dispatcher(DeliverySettings settings, People.PhoneNumbers phones, ILogger<Dispatcher> logger)
{
    // Together they stay under the minute that Wolverine gives a handler.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(25);

    private readonly Dictionary<DeliveryChannel, Pace> _paces = settings.Rates.ToDictionary(rate => rate.Key, rate => new Pace(rate.Value, TimeProvider.System));

    /// <summary>Waits for a turn. If the channel is still resting, gives the reason in place of one.</summary>
    public async Task<Attempt?> TurnAsync(DeliveryChannel channel, CancellationToken cancellation)
    {
        var pace = _paces[channel];
        if (pace.Rest() is { RetryAfter: { } left })
            await Task.Delay(left < LongestWait ? left + TimeSpan.FromMilliseconds(10) : LongestWait, cancellation);
        await Task.Delay(pace.TakeTurn(), cancellation);
        return pace.Rest();
    }

    public bool IsResting(DeliveryChannel channel) => _paces[channel].Rest() is not null;

    public async Task<Attempt> SendAsync(DeliveryChannel channel, Addressee addressee, Letter letter, CancellationToken cancellation) =>
        addressee.AddressFor(channel) is { } given && (channel is DeliveryChannel.Sms ? phones.Normalise(given) : given) is { } address
            ? await CallAsync(channel, limit => settings.SenderFor(channel)!.SendAsync(address, letter, limit), cancellation)
            : new(DeliveryFailure.InvalidAddress);

    public Task<Attempt> PostAsync(Notice notice, CancellationToken cancellation) =>
        CallAsync(DeliveryChannel.Webhook, limit => settings.Webhook!.PostAsync(notice, limit), cancellation);

    private async Task<Attempt> CallAsync(DeliveryChannel channel, Func<CancellationToken, Task<Attempt>> call, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(Timeout);

        Attempt attempt;
        try
        {
            attempt = await call(limit.Token);
        }
        catch (Exception fault)
        {
            // The fault's text can quote an address, so only its kind is told.
            cancellation.ThrowIfCancellationRequested();
            attempt = new(DeliveryFailure.Unavailable, Code: fault.GetBaseException().GetType().Name);
        }

        _paces[channel].Note(attempt);
        if (attempt.Failure is { } failure)
            LogFailure(channel, failure, attempt.Code);
        return attempt;
    }

    [LoggerMessage(LogLevel.Warning, "A message by {Channel} was not taken: {Failure} ({Code}).")]
    private partial void LogFailure(DeliveryChannel channel, DeliveryFailure failure, string? code);
}
