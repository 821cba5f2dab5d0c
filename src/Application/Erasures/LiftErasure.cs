using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Records;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.Erasures;

namespace Issuant.Application.Erasures;

/// <summary>Lets an erased person's records in again. They start as a new person.</summary>
internal sealed record LiftErasure(string SubjectId) : Command<bool>;

internal sealed class LiftErasureValidator : AbstractValidator<LiftErasure>
{
    public LiftErasureValidator() => RuleFor(command => command.SubjectId).RequiredText(RecordReader.MaxKeyLength);
}

internal sealed class LiftErasureHandler(Ledger ledger, ServiceKeys keys) : IHandler<LiftErasure, bool>
{
    public Task<Outcome<bool>> HandleAsync(LiftErasure command, CancellationToken cancellation)
    {
        var lookup = keys.PersonLookup(command.SubjectId.Trim());
        return ledger.DecideAsync<bool>(command.By, new Locator(PersonLookup: lookup), (dossier, change) =>
        {
            if (!dossier.NamedIsErased)
                return Refusal.NotFound("erased person");

            change.Append(new ErasureLifted(change.NewId(), change.Stamp));
            change.LiftsErasure = lookup;
            return true;
        }, cancellation);
    }
}
