using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Signing;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Types;

namespace Issuant.Application.Types;

/// <summary>Adds a type, or a version of one. The same definition again adds nothing.</summary>
internal sealed record DefineType(TypeDefinition Definition) : Command<CredentialType>;

/// <summary>Does the same for every type in a file's text, or for none.</summary>
internal sealed record DefineTypes(string Source) : Command<DefinedTypes>;

internal sealed record DefinedTypes(IReadOnlyList<CredentialType> Types, IReadOnlyList<string> Notes);

internal sealed class DefineTypeHandler(Ledger ledger, TypeChecker checker, Signers signers) : IHandler<DefineType, CredentialType>, IHandler<DefineTypes, DefinedTypes>
{
    public async Task<Outcome<CredentialType>> HandleAsync(DefineType command, CancellationToken cancellation) =>
        await checker.RefuseAsync(command.Definition, cancellation)
        ?? await ledger.DecideAsync(command.By, Locator.None, (_, change) => DecideAsync(command.Definition, change, cancellation), cancellation);

    public async Task<Outcome<DefinedTypes>> HandleAsync(DefineTypes command, CancellationToken cancellation)
    {
        var file = await checker.ReadAsync(command.Source, cancellation);
        return file.Refusal ?? await ledger.DecideAsync<DefinedTypes>(command.By, Locator.None, async (dossier, change) =>
        {
            List<CredentialType> types = [];
            foreach (var (definition, findings) in file.Value.Types)
            {
                var defined = await DecideAsync(definition, change, cancellation);
                if (defined.Refusal is { } refusal)
                {
                    change.Discard();
                    return findings.Locate(refusal);
                }

                types.Add(defined.Value);
            }

            return new DefinedTypes(types, [.. file.Value.Notes, .. types.SelectMany(type => TypeNotes.OnDefining(type.Current.Definition, dossier.Catalogue))]);
        }, cancellation);
    }

    private async Task<Outcome<CredentialType>> DecideAsync(TypeDefinition definition, Change change, CancellationToken cancellation)
    {
        var catalogue = change.Events.OfType<CatalogueEvent>().Aggregate(change.Read.Catalogue, (before, happened) => before.Evolve(happened));
        var known = catalogue.Types.GetValueOrDefault(definition.Code);
        if (known is { Retired: null } && DefinitionFile.Same(known.Current.Definition, definition))
            return known;
        if (known is not null && known.Current.Definition.SourceModel != definition.SourceModel)
            return Refusal.Invalid("sourceModel", $"{definition.Code} is made from {known.Current.Definition.SourceModel}. Another model needs another code.");

        if (catalogue.CurrentKey(definition.SigningAlgorithm) is null)
            change.Append(await signers.GenerateAsync(definition.SigningAlgorithm, change, cancellation));

        var defined = new TypeDefined((known?.Current.Number ?? 0) + 1, definition, change.Stamp);
        change.Append(defined);
        return catalogue.Evolve(defined).Types[definition.Code];
    }
}
