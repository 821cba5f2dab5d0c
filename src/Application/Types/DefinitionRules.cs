using FluentValidation;
using Issuant.Application.Commands;

namespace Issuant.Application.Types;

internal static class DefinitionRules
{
    public const string LabelRule = "Each label must be 1 to 200 characters, on one line.";

    public static bool IsLabel(string label) => label.Length is > 0 and <= 200 && !label.Any(char.IsControl);

    public static IRuleBuilderOptions<T, string?> ModelName<T>(this IRuleBuilder<T, string?> rule) =>
        rule.RequiredText(128).Matches(@"^[A-Za-z][A-Za-z0-9_.-]*\z").WithMessage("Must be a model's name, as in spp.entitlement.");

    public static IRuleBuilderOptions<T, string?> Printable<T>(this IRuleBuilder<T, string?> rule) =>
        rule.Must(text => text?.Any(letter => char.IsControl(letter) && letter is not ('\0' or '\n' or '\t')) is not true).WithMessage("Must not hold a control character.");

    public static IRuleBuilderOptions<T, IReadOnlyList<TItem>> AtMost<T, TItem>(this IRuleBuilder<T, IReadOnlyList<TItem>> rule, int count) =>
        rule.Must(items => items.Count <= count).WithMessage($"Must have at most {count} entries.");
}
