using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Records;

namespace Issuant.Application.Types;

internal sealed record DefineModel(SourceModel Model) : Command<SourceModel>;

internal sealed class DefineModelHandler(Ledger ledger) : IHandler<DefineModel, SourceModel>
{
    public Task<Outcome<SourceModel>> HandleAsync(DefineModel command, CancellationToken cancellation) =>
        ledger.DecideAsync<SourceModel>(command.By, Locator.None, (dossier, change) =>
        {
            if (!DefinitionFile.Same(dossier.Catalogue.Models.GetValueOrDefault(command.Model.Name)?[^1].Model, command.Model))
                change.Append(new ModelDefined(command.Model, change.Stamp));
            return command.Model;
        }, cancellation);
}
