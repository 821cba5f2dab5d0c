using Issuant.Application.Batches;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Batches;
using Issuant.Domain.Catalogues;

namespace Issuant.Application.Types;

/// <summary>Stops a type at once, and gives the batch that cancels its open offers.</summary>
internal sealed record RetireType(string Code) : Command<BatchJob>;

internal sealed class RetireTypeHandler(Ledger ledger) : IHandler<RetireType, BatchJob>
{
    public Task<Outcome<BatchJob>> HandleAsync(RetireType command, CancellationToken cancellation) =>
        ledger.DecideAsync<BatchJob>(command.By, Locator.None, (dossier, change) =>
        {
            if (!dossier.Catalogue.Types.TryGetValue(command.Code, out var type))
                return dossier.Catalogue.UnknownType(command.Code);
            if (type.Retired is not null)
                return new Refusal(RefusalCode.TypeRetired, "The type is already retired.");

            change.Append(new TypeRetired(type.Code, change.Stamp));
            return change.StartAtOnce(BatchAction.RetireType, new(type.Code, BelowVersion: type.Current.Number + 1));
        }, cancellation);
}
