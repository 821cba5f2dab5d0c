using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Records;
using Marten;

namespace Issuant.Application.Types;

/// <summary>Describes a model, or describes it anew. The same description again adds nothing.</summary>
internal sealed record DefineModel(SourceModel Model) : Command<SourceModel>;

internal sealed class DefineModelHandler(Ledger ledger, IValidator<SourceModel> validator, IDocumentStore store) : IHandler<DefineModel, SourceModel>
{
    public async Task<Outcome<SourceModel>> HandleAsync(DefineModel command, CancellationToken cancellation)
    {
        var model = command.Model;
        if (validator.Refuse(model) is { } refusal)
            return refusal;

        return await ledger.DecideAsync<SourceModel>(command.By, Locator.None, async (dossier, change) =>
        {
            // Stored records are found by their key, and sealed for their person.
            var before = dossier.Catalogue.Model(model.Name);
            if ((before.Key, before.Person) != (model.Key, model.Person) && await HasRecordsAsync(model.Name, cancellation))
            {
                return Refusal.Invalid(
                    before.Key != model.Key ? "key" : "person",
                    $"{model.Name} has records, so its key must stay \"{before.Key}\" and its person \"{before.Person}\". Use another model name.");
            }

            if (!dossier.Catalogue.Models.ContainsKey(model.Name) || !DefinitionFile.Same(before, model))
                change.Append(new ModelDefined(model, change.Stamp));
            return model;
        }, cancellation);
    }

    private async Task<bool> HasRecordsAsync(string model, CancellationToken cancellation)
    {
        await using var session = store.QuerySession();
        return await session.Query<RegistryRecord>().AnyAsync(record => record.Model == model, cancellation);
    }
}
