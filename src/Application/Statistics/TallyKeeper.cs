using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Issuant.Application.Statistics;

internal sealed partial class TallyKeeper(Tallies tallies, ILogger<TallyKeeper> logger) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await tallies.CatchUpAsync(stoppingToken);
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailure(fault);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Counting new events failed, and will be tried again.")]
    private partial void LogFailure(Exception fault);
}
