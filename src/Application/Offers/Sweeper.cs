using Issuant.Application.Commands;
using Issuant.Application.Storage;
using Issuant.Domain;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Issuant.Application.Offers;

/// <summary>
/// Renews offers whose token lapsed, makes those whose day has come, and forgets expired proofs, sign-ins and
/// presentation requests. Every node sweeps: the ledger lets only one of them act on an offer.
/// </summary>
internal sealed partial class Sweeper(Database database, CommandBus bus, TimeProvider clock, ILogger<Sweeper> logger) : BackgroundService
{
    private const int PageSize = 200;

    public async Task SweepAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        await database.Shared.ExecuteAsync("delete from vault.presentation_requests where forget_at <= $1", [now], cancellation);
        await database.Shared.ExecuteAsync("delete from vault.registry_requests where forget_at <= now()", [], cancellation);
        await database.Shared.ExecuteAsync("delete from vault.spent_proofs where forget_at < $1", [now], cancellation);
        await database.Shared.ExecuteAsync("delete from vault.sign_in_codes where sent_at < $1", [now.AddDays(-1)], cancellation);
        await database.Shared.ExecuteAsync("delete from vault.portal_links where expires_at < $1", [now], cancellation);
        await database.Shared.ExecuteAsync("delete from vault.portal_sessions where expires_at < $1", [now], cancellation);

        var lapsed = await database.Shared.QueryAsync("select id from issuant.mt_doc_offer where awaited_until <= $1", [now], row => row.GetGuid(0), cancellation);
        foreach (var page in lapsed.Chunk(PageSize))
            await Task.WhenAll(page.Select(id => SendAsync(new LapseOffer(id) { By = Actors.System }, cancellation)));

        // An erased person's records are withdrawn, and so have nothing scheduled.
        var due = await database.Shared.QueryAsync(
            "select id from issuant.mt_doc_record where due_at <= $1", [now], row => row.GetGuid(0), cancellation);
        foreach (var page in due.Chunk(PageSize))
        {
            var commands = page.Select(id => new MakeDueOffers(id) { By = Actors.System });
            await Task.WhenAll(commands.Select(command => SendAsync(command, cancellation)));
        }
    }

    // One offer's fault must not keep the sweep from the pages after it.
    private async Task SendAsync<T>(Command<T> command, CancellationToken cancellation)
    {
        try
        {
            await bus.SendAsync(command, cancellation);
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested && !Database.IsPassing(fault))
        {
            LogFailure(fault);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(15));
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await SweepAsync(stoppingToken);
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailure(fault);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "A sweep failed, and will be tried again.")]
    private partial void LogFailure(Exception fault);
}
