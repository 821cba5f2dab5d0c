using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Records;

namespace Issuant.Application.Types;

/// <summary>Describes a model, or describes it anew. The same description again adds nothing.</summary>
internal sealed record DefineModel(SourceModel Model) : Command<SourceModel>;

internal sealed class DefineModelHandler(Ledger ledger, IValidator<SourceModel> validator, ModelUse use)
    : IHandler<DefineModel, SourceModel>
{
    public async Task<Outcome<SourceModel>> HandleAsync(DefineModel command, CancellationToken cancellation)
    {
        var model = command.Model;
        if (validator.Refuse(model) is { } refusal)
            return refusal;

        return await ledger.DecideAsync<SourceModel>(command.By, Locator.None, async (dossier, change) =>
        {
            var catalogue = dossier.Catalogue;
            if (await RefuseAsync(model, catalogue, cancellation) is { } conflict)
                return conflict;

            if (!catalogue.Models.ContainsKey(model.Name) || !DefinitionFile.Same(catalogue.Model(model.Name), model))
                change.Append(new ModelDefined(model, change.Stamp));
            return model;
        }, cancellation);
    }

    private async Task<Refusal?> RefuseAsync(SourceModel model, Catalogue catalogue, CancellationToken cancellation)
    {
        // Stored records are found by their model and key, and sealed for their person.
        var before = catalogue.Model(model.Name);
        if (before.Name != model.Name && await use.HasRecordsAsync(before.Name, cancellation))
        {
            return Refusal.Invalid(
                "name", $"{model.Name} is an alias of {before.Name}, which has records. Describe {before.Name}.");
        }

        var findsRecordsAnotherWay = before.Key != model.Key || before.Person != model.Person;
        if (findsRecordsAnotherWay && await use.HasRecordsAsync(model.Name, cancellation))
        {
            return Refusal.Invalid(
                before.Key != model.Key ? "key" : "person",
                $"{model.Name} has records, so its key must stay \"{before.Key}\" "
                + $"and its person \"{before.Person}\". Use another model name.");
        }

        foreach (var alias in model.Aliases ?? [])
        {
            if (!await use.MayBeAliasAsync(alias, model.Name, catalogue, cancellation))
                return Refusal.Invalid("aliases", $"{alias} is in use as another model. Leave it out.");
        }

        return null;
    }
}
