using FluentValidation;
using Issuant.Application.Catalogues;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Types;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.Records;

namespace Issuant.Application.Records;

/// <summary>The result is empty if nothing was left to end.</summary>
internal sealed record DeleteRecord(string Model, string Key) : Command<DomainEvent[]>;

internal sealed class DeleteRecordValidator : AbstractValidator<DeleteRecord>
{
    public DeleteRecordValidator()
    {
        RuleFor(command => command.Model).ModelName();
        RuleFor(command => command.Key).RequiredText(RecordReader.MaxKeyLength);
    }
}

internal sealed class DeleteRecordHandler(Ledger ledger, CatalogueCache catalogues, ServiceKeys keys)
    : IHandler<DeleteRecord, DomainEvent[]>
{
    public Task<Outcome<DomainEvent[]>> HandleAsync(DeleteRecord command, CancellationToken cancellation) =>
        ledger.DecideAsync<DomainEvent[]>(command.By, Locate(command), (dossier, change) =>
        {
            if (dossier.Found is not { } found)
                return Refusal.NotFound("record");

            change.Append(RecordDecider.Withdraw(found.File, Cause.RecordDeleted, change.Stamp));
            return change.Events.ToArray();
        }, cancellation);

    private Locator Locate(DeleteRecord command)
    {
        var model = catalogues.Latest.Resolve(command.Model);
        return new(RecordLookup: keys.RecordLookup(model, command.Key.Trim()));
    }
}
