using System.Text;
using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Revocations;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.Batches;

namespace Issuant.Application.Batches;

internal sealed record RunBatch(Guid BatchId, string? Reason) : Command<BatchJob>;

internal sealed record CancelBatch(Guid BatchId) : Command<BatchJob>;

internal sealed class RunBatchValidator : AbstractValidator<RunBatch>
{
    public RunBatchValidator() => RuleFor(command => command.Reason).Text(ChangeStatus.MaxReasonLength);
}

internal sealed class SteerBatchHandler(Ledger ledger, BatchViews batches, ServiceKeys keys) : IHandler<RunBatch, BatchJob>, IHandler<CancelBatch, BatchJob>
{
    public Task<Outcome<BatchJob>> HandleAsync(RunBatch command, CancellationToken cancellation)
    {
        var reason = command.Reason is null ? null : keys.Tokens.Seal(Encoding.UTF8.GetBytes(command.Reason), ContinueBatch.ReasonContext(command.BatchId));
        return SteerAsync(command.By, command.BatchId, (batch, stamp) => batch.Start(stamp), reason, cancellation);
    }

    public Task<Outcome<BatchJob>> HandleAsync(CancelBatch command, CancellationToken cancellation) =>
        SteerAsync(command.By, command.BatchId, (batch, stamp) => batch.Cancel(stamp), null, cancellation);

    private Task<Outcome<BatchJob>> SteerAsync(string by, Guid id, Func<BatchJob, Stamp, Decision> decide, Sealed? reason, CancellationToken cancellation) =>
        ledger.DecideAsync<BatchJob>(by, Locator.None, async (_, change) =>
        {
            if (await batches.LoadAsync(id, cancellation) is not { } batch)
                return Refusal.NotFound("batch");

            var decision = decide(batch, change.Stamp);
            return decision.Refusal is { } refusal ? refusal : change.Advance(batch, decision.Events, reason);
        }, cancellation);
}
