using Issuant.Application.Storage;
using Marten.Events.Daemon.Coordination;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Issuant.Application.Audit;

/// <summary>
/// Restarts Marten's daemon when events wait and the checkpoint stands still. The daemon gives up for good on some
/// faults, yet keeps the lock that would let another node take over: when two nodes overlap after a broken
/// connection, for one. A needless restart costs only a moment.
/// </summary>
internal sealed partial class WriterWatchdog(Database database, IProjectionCoordinator daemon, ILogger<WriterWatchdog> logger) : BackgroundService
{
    private readonly Standstill _standstill = new();

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                if (await StuckAtAsync(stoppingToken) is { } sequence)
                    await RestartAsync(sequence);
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                if (!Database.IsPassing(fault))
                    LogFailure(fault);
            }
        }
    }

    private async Task<long?> StuckAtAsync(CancellationToken cancellation)
    {
        var behind = await database.Shared.QueryAsync(
            "select last_sequence from audit.checkpoint where last_sequence < (select max(seq_id) from issuant.mt_events)", [], row => (long?)row.GetInt64(0), cancellation);
        return _standstill.HasLasted(behind.SingleOrDefault()) ? behind[0] : null;
    }

    private async Task RestartAsync(long sequence)
    {
        LogRestart(sequence);
        await daemon.PauseAsync();
        await daemon.ResumeAsync();
    }

    [LoggerMessage(LogLevel.Warning, "The audit log has stood at event {Sequence} while later ones wait, so its writer is started again.")]
    private partial void LogRestart(long sequence);

    [LoggerMessage(LogLevel.Warning, "Watching the audit log's writer failed, and will be tried again.")]
    private partial void LogFailure(Exception fault);
}
