using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Domain.Batches;

namespace Issuant.Application.Batches;

/// <summary>Counts what a batch would do, and does none of it.</summary>
internal sealed record PlanBatch(BatchAction Action, BatchFilter Filter) : Command<BatchJob>;

internal sealed class PlanBatchValidator : AbstractValidator<PlanBatch>
{
    public PlanBatchValidator()
    {
        RuleFor(command => command.Action).Must(action => action is BatchAction.Offer or BatchAction.Reissue or BatchAction.Revoke).WithMessage("Must be OFFER, REISSUE or REVOKE.");
        RuleFor(command => command.Filter.Type).RequiredText(TypeDefinitionValidator.MaxCodeLength).OverridePropertyName("credentialType");
        RuleFor(command => command.Filter.Program).Text(256).OverridePropertyName("program");
        RuleFor(command => command.Filter.Cycle).Text(256).OverridePropertyName("cycle");
        RuleFor(command => command.Action).Must((command, action) => action is not BatchAction.Offer || command.Filter is { KeyId: null, BelowVersion: null })
            .WithMessage("OFFER is for records with no credential, so it takes no signingKeyId or belowVersion.");
    }
}

internal sealed class PlanBatchHandler(Ledger ledger) : IHandler<PlanBatch, BatchJob>
{
    public Task<Outcome<BatchJob>> HandleAsync(PlanBatch command, CancellationToken cancellation) =>
        ledger.DecideAsync<BatchJob>(command.By, Locator.None, (dossier, change) =>
        {
            if (command.Filter.Type is { } type && !dossier.Catalogue.Types.ContainsKey(type))
                return dossier.Catalogue.UnknownType(type);
            if (command.Filter.KeyId is { } keyId && !dossier.Catalogue.SigningKeys.Exists(key => key.Id == keyId))
                return Refusal.NotFound("signing key");

            return change.Advance(null, [new BatchPlanned(change.NewId(), command.Action, command.Filter, change.Stamp)]);
        }, cancellation);
}
