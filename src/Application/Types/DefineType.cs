using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Jq;
using Issuant.Application.Ledgers;
using Issuant.Application.Signing;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Types;

namespace Issuant.Application.Types;

/// <summary>Adds a type, or a version of one. The same definition again adds nothing.</summary>
internal sealed record DefineType(TypeDefinition Definition) : Command<CredentialType>;

internal sealed class DefineTypeHandler(Ledger ledger, IValidator<TypeDefinition> validator, JqRunner jq, Signers signers) : IHandler<DefineType, CredentialType>
{
    public async Task<Outcome<CredentialType>> HandleAsync(DefineType command, CancellationToken cancellation)
    {
        var definition = command.Definition;
        if ((validator.Refuse(definition) ?? await CompileAsync(definition, cancellation)) is { } refusal)
            return refusal;

        return await ledger.DecideAsync<CredentialType>(command.By, Locator.None, async (dossier, change) =>
        {
            var known = dossier.Catalogue.Types.GetValueOrDefault(definition.Code);
            if (known is not null && DefinitionFile.Same(known.Current.Definition, definition))
                return known;
            if (known is not null && known.Current.Definition.SourceModel != definition.SourceModel)
                return Refusal.Invalid("sourceModel", $"{definition.Code} is made from {known.Current.Definition.SourceModel}. Another model needs another code.");

            if (dossier.Catalogue.CurrentKey(definition.SigningAlgorithm) is null)
                change.Append(await signers.GenerateAsync(definition.SigningAlgorithm, change, cancellation));

            var defined = new TypeDefined((known?.Current.Number ?? 0) + 1, definition, change.Stamp);
            change.Append(defined);
            return dossier.Catalogue.Evolve(defined).Types[definition.Code];
        }, cancellation);
    }

    private async Task<Refusal?> CompileAsync(TypeDefinition type, CancellationToken cancellation)
    {
        (string Field, string? Expression)[] expressions =
        [
            ("eligibleWhen", type.EligibleWhen), ("suspendWhen", type.SuspendWhen), ("revocationCause", type.RevocationCause),
            ("notAfter", type.NotAfter), ("mapping", type.Mapping), .. type.Checks.Select((check, i) => ($"checks[{i}].condition", (string?)check.Condition)),
        ];

        var errors = new List<FieldError>();
        foreach (var (field, expression) in expressions)
        {
            if (expression is not null && await jq.CheckAsync(CompiledType.Ended(expression), cancellation) is { } error)
                errors.Add(new(field, error));
        }

        return errors.Count > 0 ? Refusal.Invalid(errors) : null;
    }
}
