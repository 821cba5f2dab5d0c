using Issuant.Application.Commands;
using Issuant.Application.Deliveries;
using Issuant.Application.Monitoring;
using Issuant.Domain;

namespace Issuant.Application.Ledgers;

/// <summary>
/// The one way to write: read, decide, append. The loser of a race decides again on what the winner left, and no
/// answer is given before its events are committed.
/// </summary>
internal sealed class Ledger(DossierReader reader, Committer committer, DeliveryPlanner deliveries, TimeProvider clock)
{
    // Some contender wins every round, so this is how many can race for one record at once.
    private const int MaxAttempts = 300;

    public async Task<Outcome<T>> DecideAsync<T>(string by, Locator locator, Func<Dossier, Change, Task<Outcome<T>>> decide, CancellationToken cancellation)
    {
        for (var attempt = 0; attempt < MaxAttempts; attempt++)
        {
            cancellation.ThrowIfCancellationRequested();
            var dossier = await reader.ReadAsync(locator);
            var change = new Change(dossier, new Stamp(by, DateTimeOffset.FromUnixTimeMilliseconds(clock.GetUtcNow().ToUnixTimeMilliseconds())));
            Outcome<T> outcome;
            using (dossier.Found?.Owner.Key.Hold())
            {
                outcome = await decide(dossier, change);
                deliveries.Queue(change);
            }

            switch (change.WritesAnything ? await committer.CommitAsync(change) : CommitResult.Committed)
            {
                case CommitResult.Committed:
                    Telemetry.Committed(change.Events);
                    return outcome;
                case CommitResult.ProofSpent:
                    return new Refusal(RefusalCode.ProofSpent, "This proof was used before.");
            }
        }

        throw new TimeoutException("Too many commands are racing for one record.");
    }

    public Task<Outcome<T>> DecideAsync<T>(string by, Locator locator, Func<Dossier, Change, Outcome<T>> decide, CancellationToken cancellation) =>
        DecideAsync(by, locator, (dossier, change) => Task.FromResult(decide(dossier, change)), cancellation);
}
