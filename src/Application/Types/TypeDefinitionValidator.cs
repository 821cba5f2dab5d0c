using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Domain.Types;
using Issuant.Formats.Jose;

namespace Issuant.Application.Types;

internal sealed class TypeDefinitionValidator : AbstractValidator<TypeDefinition>
{
    public const int MaxCodeLength = 64;

    public TypeDefinitionValidator()
    {
        RuleFor(type => type.Code).RequiredText(MaxCodeLength).Matches(@"^[A-Za-z][A-Za-z0-9_-]*\z").WithMessage("Must be a letter, then letters, digits, _ or -.");
        RuleFor(type => type.SourceModel).ModelName();
        RuleFor(type => type.ValidityDays).InclusiveBetween(1, 36_500).WithMessage("Must be from 1 to 36500.");
        RuleFor(type => type.SigningAlgorithm).Must(name => name is Algorithms.ES256 or Algorithms.EdDSA).WithMessage("Must be ES256 or EdDSA.");
    }
}

internal static class ModelNames
{
    public static IRuleBuilderOptions<T, string?> ModelName<T>(this IRuleBuilder<T, string?> rule) =>
        rule.RequiredText(128).Matches(@"^[A-Za-z][A-Za-z0-9_.-]*\z").WithMessage("Must be a model's name, as in spp.entitlement.");
}
