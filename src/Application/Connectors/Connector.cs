using System.Diagnostics;
using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Connectors.Passes;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;
using Issuant.Application.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Issuant.Application.Connectors;

/// <summary>Follows the registry. Every node runs this, and all but one wait for their turn.</summary>
internal sealed partial class Connector(
    RegistrySettings settings,
    Database database,
    PassRunner runner,
    StateStore states,
    PassRequests requests,
    GateStore gates,
    IHostApplicationLifetime lifetime,
    TimeProvider clock,
    ILogger<Connector> logger) : BackgroundService
{
    private static readonly TimeSpan BetweenLooksForRequests = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan AfterOwnFault = TimeSpan.FromSeconds(5);

    // Odoo locks an address out after ten failed sign-ins, for its other users too.
    private static readonly TimeSpan LongestPauseAfterSignIn = TimeSpan.FromMinutes(2);

    private HashSet<string> _loggedTroubles = [];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await WaitForStartAsync(stoppingToken);
        while (true)
        {
            try
            {
                await using var turn = await Turn.WaitAsync(database, stoppingToken);
                await FollowAsync(turn, stoppingToken);
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                LogFault(fault);
                await Task.Delay(AfterOwnFault, stoppingToken);
            }
            catch (Exception) when (stoppingToken.IsCancellationRequested)
            {
                return;
            }
        }
    }

    // The types folder is loaded at start-up, and the first pass must see it.
    private async Task WaitForStartAsync(CancellationToken cancellation)
    {
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var registration = lifetime.ApplicationStarted.Register(started.SetResult);
        await started.Task.WaitAsync(cancellation);
    }

    private async Task FollowAsync(Turn turn, CancellationToken cancellation)
    {
        runner.Reset();
        var state = await states.LoadAsync(cancellation) ?? new() { FirstStartedAt = clock.GetUtcNow() };
        await states.SaveAsync(state, cancellation);

        // Before the very first pass there is time for a dry run.
        var pause = state.LastPass is null && state.Marks.Count == 0 ? settings.PollInterval : TimeSpan.Zero;
        var sinceLastPass = Stopwatch.StartNew();
        while (true)
        {
            var request = await requests.StartNextAsync(cancellation);
            if (request is null && sinceLastPass.Elapsed < pause)
            {
                await Task.Delay(BetweenLooksForRequests, cancellation);
                continue;
            }

            var options = request?.Options ?? new PassOptions();
            if (!options.DryRun)
                sinceLastPass.Restart();

            var report = await RunAsync(options, request, state, turn, cancellation);
            if (options.DryRun)
                continue;

            pause = PauseAfter(report, pause);
            if (sinceLastPass.Elapsed > settings.PollInterval)
                sinceLastPass.Restart();

            await LogTroublesAsync(report, cancellation);
        }
    }

    private async Task<PassReport> RunAsync(
        PassOptions options, PassRequest? request, ConnectorState state, Turn turn, CancellationToken cancellation)
    {
        var startedAt = clock.GetUtcNow();
        PassReport report;
        try
        {
            report = await runner.RunAsync(options, state, turn, cancellation);
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested && !Database.IsPassing(fault))
        {
            // It would probably fail again, and whoever asked must not wait for ever.
            LogFault(fault);
            await turn.EnsureHeldAsync(cancellation);
            var problem = new RegistryProblem(
                RegistryFault.Failed, "Issuant failed during the pass. Its log has the cause.");
            report = new(startedAt, clock.GetUtcNow()) { IsDryRun = options.DryRun, Problems = [problem] };
            state.LastPass = report;
            await states.SaveAsync(state, cancellation);
        }

        if (request is not null)
            await requests.FinishAsync(request.Id, report, cancellation);

        return report;
    }

    private TimeSpan PauseAfter(PassReport report, TimeSpan lastPause)
    {
        if (!report.Problems.Any(problem => problem.Fault is RegistryFault.SignIn))
            return settings.PollInterval;

        var doubled = Math.Min(lastPause.Ticks * 2, LongestPauseAfterSignIn.Ticks);
        return TimeSpan.FromTicks(Math.Max(doubled, settings.PollInterval.Ticks));
    }

    /// <summary>Says each trouble when it begins, and not at every poll.</summary>
    private async Task LogTroublesAsync(PassReport report, CancellationToken cancellation)
    {
        var troubles = report.Problems.Select(problem => problem.Message).ToHashSet();
        var waiting = await gates.WaitingAsync(cancellation);
        if (waiting.Offers > 0)
            troubles.Add("Offers from the registry wait for an operator, on the console's Registry page.");
        if (waiting.Endings > 0)
            troubles.Add("Deletions or superseded credentials wait for an operator, on the console's Registry page.");

        foreach (var trouble in troubles.Except(_loggedTroubles))
            LogTrouble(trouble);
        if (troubles.Count == 0 && _loggedTroubles.Count > 0)
            LogRecovery();

        _loggedTroubles = troubles;
    }

    [LoggerMessage(LogLevel.Warning, "{Trouble}")]
    private partial void LogTrouble(string trouble);

    [LoggerMessage(LogLevel.Information, "The registry is read in full again, and nothing waits.")]
    private partial void LogRecovery();

    [LoggerMessage(LogLevel.Warning, "Reading the registry failed, and will be tried again.")]
    private partial void LogFault(Exception fault);
}
