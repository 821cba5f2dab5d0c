using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Npgsql;
using Wolverine.Runtime;

namespace Issuant.Application.Storage;

/// <summary>
/// Asks the database every second whether it is there, on a connection that no load can starve. One that has gone
/// silent would otherwise keep every caller waiting for a timeout.
/// </summary>
internal sealed partial class DatabaseWatch(Database database, IWolverineRuntime wolverine, ILogger<DatabaseWatch> logger) : BackgroundService
{
    private const int MissesToBeAway = 2;
    private const int Steps = 30;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private NpgsqlConnection? _connection;

    public bool IsAway { get; private set; }

    public override void Dispose()
    {
        _connection?.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        for (var misses = 0; await timer.WaitForNextTickAsync(stoppingToken);)
        {
            var fault = await AskAsync(stoppingToken);
            misses = fault is null ? 0 : misses + 1;
            if (fault is not (null or TimeoutException) || misses >= MissesToBeAway)
                database.NoteBreak();
            if (misses == MissesToBeAway)
                LogAway(fault!.GetBaseException().Message);
            if (IsAway && fault is null)
                LogBack();

            IsAway = misses >= MissesToBeAway;
            if (fault is null && database.TakeBreak())
                await ReleaseMessagesAsync();
        }
    }

    private async Task<Exception?> AskAsync(CancellationToken stopping)
    {
        var connection = Interlocked.Exchange(ref _connection, null) ?? database.Unpooled();
        var asking = SelectAsync(connection);
        try
        {
            // Counted in steps, so that a pause of this process is not blamed on the database.
            for (var step = 0; step < Steps && !asking.IsCompleted; step++)
                await asking.WaitAsync(Patience / Steps, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await asking.WaitAsync(TimeSpan.Zero, stopping);
            _connection = connection;
            return null;
        }
        catch (Exception fault)
        {
            _ = asking.ContinueWith(_ => connection.Dispose(), TaskScheduler.Default);
            stopping.ThrowIfCancellationRequested();
            // A full server is there, and the pools may hold connections to it.
            return fault is PostgresException { SqlState: PostgresErrorCodes.TooManyConnections } ? null : fault;
        }
    }

    private static async Task SelectAsync(NpgsqlConnection connection)
    {
        if (connection.State is System.Data.ConnectionState.Closed)
            await connection.OpenAsync();
        await using var select = new NpgsqlCommand("select", connection);
        await select.ExecuteNonQueryAsync();
    }

    // A message whose commit was never answered, or whose retry could not be stored, belongs to this node yet is in
    // none of its queues. Wolverine would recover it only once the node was dead.
    private async Task ReleaseMessagesAsync()
    {
        try
        {
            await wolverine.Storage.Admin.ReleaseAllOwnershipAsync(wolverine.DurabilitySettings.AssignedNodeNumber).WaitAsync(Patience);
        }
        catch (Exception fault)
        {
            LogUnreleased(fault.GetBaseException().Message);
            database.NoteBreak();
        }
    }

    [LoggerMessage(LogLevel.Error, "The database is away, and callers get 503 until it is back: {Cause}")]
    private partial void LogAway(string cause);

    [LoggerMessage(LogLevel.Warning, "The database is back.")]
    private partial void LogBack();

    [LoggerMessage(LogLevel.Warning, "Taking up interrupted work failed, and will be tried again: {Cause}")]
    private partial void LogUnreleased(string cause);
}
