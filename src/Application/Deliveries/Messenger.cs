using System.Threading.Channels;
using Issuant.Application.People;
using Issuant.Domain.Deliveries;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Issuant.Application.Deliveries;

/// <summary>
/// Sends sign-in codes. They wait in memory only: a code is never stored, never stands behind a queue of offers, and
/// is asked for again if a crash loses it.
/// </summary>
internal sealed partial class Messenger(DeliverySettings settings, PeopleDirectory people, Dispatcher dispatcher, Letters letters, ILogger<Messenger> logger) : BackgroundService
{
    private const int MaxWaiting = 1000;
    private const int Rounds = 4;
    private static readonly TimeSpan WorthSendingFor = TimeSpan.FromMinutes(5);

    private readonly DeliveryChannel[] _channels = [.. new[] { DeliveryChannel.Sms, DeliveryChannel.Email }.Where(settings.Rates.ContainsKey)];
    private readonly Channel<(Guid PersonId, string Code, bool ByEmail, long Asked)> _waiting = Channel.CreateBounded<(Guid, string, bool, long)>(MaxWaiting);

    public bool CanSendSignInCodes => _channels.Length > 0;

    public bool HasChoiceOfChannel => _channels.Length > 1;

    public Task SendSignInCodeAsync(Guid personId, string code, CancellationToken cancellation) => SendSignInCodeAsync(personId, code, byEmail: false, cancellation);

    /// <summary>Returns at once, so that the time it takes says nothing about the person.</summary>
    /// <param name="byEmail">Never by SMS: for someone whose phone is lost.</param>
    public Task SendSignInCodeAsync(Guid personId, string code, bool byEmail, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (CanSendSignInCodes && !_waiting.Writer.TryWrite((personId, code, byEmail, TimeProvider.System.GetTimestamp())))
            LogLost("too many are waiting");
        return Task.CompletedTask;
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Parallel.ForEachAsync(
        _waiting.Reader.ReadAllAsync(stoppingToken),
        new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = stoppingToken },
        async (request, cancellation) =>
        {
            try
            {
                if (TimeProvider.System.GetElapsedTime(request.Asked) > WorthSendingFor)
                    LogLost("it waited too long");
                else if (await people.LoadAsync([request.PersonId], cancellation) is [var person])
                    await SendAsync(new Addressee(person), request.Code, request.ByEmail, cancellation);
            }
            catch (Exception fault) when (!cancellation.IsCancellationRequested)
            {
                LogLost(fault.GetType().Name);
            }
        });

    private async Task SendAsync(Addressee addressee, string code, bool byEmail, CancellationToken cancellation)
    {
        var open = _channels.Where(channel => (!byEmail || channel is DeliveryChannel.Email) && addressee.AddressFor(channel) is not null).ToList();
        for (var round = 0; round < Rounds && open.Count > 0; round++)
        {
            foreach (var channel in open.OrderBy(dispatcher.IsResting).ToList())
            {
                var letter = letters.SignInCode(channel, addressee, code);
                var attempt = await dispatcher.TurnAsync(channel, cancellation)
                    ?? await dispatcher.SendAsync(channel, addressee, letter, cancellation);
                if (attempt.Failure is not { } failure)
                    return;
                if (!DeliveryDecider.MayPass(failure))
                    open.Remove(channel);
            }
        }

        LogLost("no channel took it");
    }

    [LoggerMessage(LogLevel.Warning, "A sign-in code was not sent: {Why}.")]
    private partial void LogLost(string why);
}
