using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Revocations;

namespace Issuant.Application.Revocations;

internal sealed record ChangeStatus(Guid CredentialId, StatusOrder Order, string? Reason) : Command<Credential>
{
    public const int MaxReasonLength = 2000;
}

internal sealed class ChangeStatusValidator : AbstractValidator<ChangeStatus>
{
    public ChangeStatusValidator() => RuleFor(command => command.Reason).Text(ChangeStatus.MaxReasonLength);
}

internal sealed class ChangeStatusHandler(Ledger ledger) : IHandler<ChangeStatus, Credential>
{
    public Task<Outcome<Credential>> HandleAsync(ChangeStatus command, CancellationToken cancellation) =>
        ledger.DecideAsync<Credential>(command.By, new Locator(CredentialId: command.CredentialId), (dossier, change) =>
        {
            if (dossier.Found is not var (file, owner, _))
                return Refusal.NotFound("credential");

            var reason = owner.SealReason(command.Reason, command.CredentialId, change.Stamp);
            var credential = file.Credential(command.CredentialId);
            var type = dossier.Catalogue.Types[credential.Issuance.Basis.Type].Current.Definition;
            var decision = command.Order is StatusOrder.Revoke && RenewalDecider.Lingers(file, type, change.Now)
                ? Decision.Accept([.. RevocationDecider.Stop(file, type.Code, change.Stamp)])
                : RevocationDecider.Order(file, credential, command.Order, reason, change.Stamp);
            return change.Apply(decision) is { } refusal
                ? refusal
                : file.After(change.Events).Credential(command.CredentialId);
        }, cancellation);
}
