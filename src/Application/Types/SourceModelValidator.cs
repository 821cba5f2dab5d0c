using System.Text.RegularExpressions;
using FluentValidation;
using Issuant.Application.People;
using Issuant.Application.Records;
using Issuant.Domain.Records;

namespace Issuant.Application.Types;

internal sealed partial class SourceModelValidator : AbstractValidator<SourceModel>
{
    public const int MaxFields = 500;
    public const int MaxOptions = 500;
    public const int MaxLabels = 30;
    public const int MaxAliases = 10;
    private const string PathRule = "Must be at most 8 field names joined by dots, as in partner_id.name.";

    public SourceModelValidator()
    {
        RuleLevelCascadeMode = ClassLevelCascadeMode = CascadeMode.Stop;
        RuleFor(model => model.Name).ModelName();
        RuleFor(model => model.Aliases)
            .Must(aliases => aliases is null || aliases.Count <= MaxAliases)
            .WithMessage($"Must have at most {MaxAliases} entries.")
            .Must((model, aliases) => aliases?.Contains(model.Name) is not true)
            .WithMessage("Must not hold the model's own name.");
        RuleForEach(model => model.Aliases).ModelName();
        RuleFor(model => model.Key).Matches(FieldPath()).WithMessage(PathRule);
        RuleFor(model => model.Person).Must(path => path is SourceModel.Itself || FieldPath().IsMatch(path)).WithMessage($"{PathRule} A lone dot means that the record is the person.")
            .Must((model, path) => !$"{path}.".StartsWith($"{model.Key}.", StringComparison.Ordinal)).WithMessage("Cannot be the key, or inside it. The key may be the person's id, as in partner_id.id.");
        RuleFor(model => model.Fields).AtMost(MaxFields).ForEach(each => each.ChildRules(FieldRules));
        RuleFor(model => model).Custom((model, context) =>
        {
            foreach (var (i, field) in model.Fields.Index())
            {
                if (Conflict(model, field) is { } conflict)
                    context.AddFailure($"fields[{i}]", conflict);
            }
        });
    }

    private static void FieldRules(InlineValidator<ModelField> rules)
    {
        rules.RuleLevelCascadeMode = CascadeMode.Stop;
        rules.RuleFor(field => field.Path).Matches(FieldPath()).WithMessage(PathRule);
        rules.RuleFor(field => field.Labels).AtMost(MaxLabels).Must(labels => labels.All(DefinitionRules.IsLabel)).WithMessage(DefinitionRules.LabelRule);
        rules.RuleFor(field => field.Options)
            .Must((field, options) => field.Kind is FieldKind.Selection ? options?.Count is > 0 and <= MaxOptions : options is null)
            .WithMessage($"A selection needs 1 to {MaxOptions} options, and no other kind has any.")
            .Must(options => options?.All(option => DefinitionRules.IsLabel(option.Key) && DefinitionRules.IsLabel(option.Value)) is not false).WithMessage(DefinitionRules.LabelRule)
            .Must(options => options is null || AreUnambiguous(options)).WithMessage("Two options share a key or a label, letter case aside, so a record could mean either.");
    }

    private static bool AreUnambiguous(IReadOnlyDictionary<string, string> options) =>
        options.SelectMany(option => new[] { option.Key, option.Value }.Distinct(StringComparer.OrdinalIgnoreCase))
            .CountBy(spelling => spelling, StringComparer.OrdinalIgnoreCase).All(spelling => spelling.Value == 1);

    private static string? Conflict(SourceModel model, ModelField field)
    {
        var person = model.Person is SourceModel.Itself ? "" : $"{model.Person}.";
        bool Holds(string path) => path.StartsWith($"{field.Path}.", StringComparison.Ordinal);

        return field switch
        {
            _ when model.Fields.Count(other => other.Path == field.Path) > 1 => $"{field.Path} is described twice.",
            { Kind: not FieldKind.Link } when Holds(person) || Holds(model.Key) => $"{field.Path} holds the person or the key, so its kind must be link.",
            { Kind: not (FieldKind.Link or FieldKind.Any) } when model.Fields.Any(other => Holds(other.Path)) => $"{field.Path} has fields inside it, so its kind must be link or any.",
            { Kind: not (FieldKind.Id or FieldKind.Text) } when field.Path == model.Key || field.Path == $"{person}id" => $"{field.Path} identifies, so its kind must be id or text.",
            { Kind: not (FieldKind.Id or FieldKind.Text or FieldKind.Selection) } when Person.ProfileFields.Any(name => field.Path == person + name) => $"The kind of {field.Path} must be text.",
            { Path: ModelShape.WriteDate, Kind: not FieldKind.Datetime } => $"The kind of {field.Path} must be datetime.",
            _ => null,
        };
    }

    [GeneratedRegex(@"^[\p{L}\p{N}_-]{1,64}(\.[\p{L}\p{N}_-]{1,64}){0,7}\z")]
    private static partial Regex FieldPath();
}
