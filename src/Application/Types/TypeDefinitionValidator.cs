using System.Globalization;
using System.Text.RegularExpressions;
using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Domain.Types;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;

namespace Issuant.Application.Types;

internal sealed partial class TypeDefinitionValidator : AbstractValidator<TypeDefinition>
{
    public const int MaxCodeLength = 64;
    public const int MaxClaims = 200;
    public const int MaxChecks = 50;
    public const int MaxLocales = 30;
    public const int MaxLogoLength = 32 * 1024;

    public TypeDefinitionValidator()
    {
        RuleLevelCascadeMode = CascadeMode.Stop;
        RuleFor(type => type.Code).RequiredText(MaxCodeLength).Matches(@"^[A-Za-z][A-Za-z0-9_-]*\z").WithMessage("Must be a letter, then letters, digits, _ or -.");
        RuleFor(type => type.SourceModel).ModelName();
        RuleFor(type => type.ValidityDays).InclusiveBetween(1, 36_500).WithMessage("Must be from 1 to 36500.");
        RuleFor(type => type.Format).Must(CredentialFormats.FormatShelf.Names.Contains).WithMessage("Must be sd_jwt_vc (dc+sd-jwt) or jwt_vc_json.");
        RuleFor(type => type.SigningAlgorithm).Must(name => name is Algorithms.ES256 or Algorithms.EdDSA).WithMessage("Must be ES256 or EdDSA.");

        RuleFor(type => type.AlwaysDisclosed).Custom(CheckPaths);
        RuleFor(type => type.SelectivelyDisclosable).Custom(CheckPaths);
        RuleFor(type => type.CosmeticClaims).Custom(CheckPaths);
        RuleFor(type => type.SelectivelyDisclosable).Custom((paths, context) =>
        {
            foreach (var path in paths.Intersect(context.InstanceToValidate.AlwaysDisclosed).Take(MaxClaims))
                context.AddFailure($"{path} is always disclosed too. Keep it in one list.");
        });

        RuleFor(type => type.Checks).AtMost(MaxChecks).ForEach(each => each.ChildRules(check =>
        {
            check.RuleFor(c => c.Condition).NotEmpty().WithMessage("Is required.");
            check.RuleFor(c => c.Message).RequiredText(500).Printable();
        }));
        RuleFor(type => type.Display).AtMost(MaxLocales)
            .Must(displays => displays.DistinctBy(display => display.Locale, StringComparer.OrdinalIgnoreCase).Count() == displays.Count).WithMessage("Must give each locale once.")
            .ForEach(each => each.ChildRules(DisplayRules));
    }

    private static void DisplayRules(InlineValidator<TypeDisplay> rules)
    {
        const string Colour = @"^#([0-9A-Fa-f]{3}|[0-9A-Fa-f]{6})\z", ColourRule = "Must be a colour, as in #12107c.";

        rules.RuleFor(display => display.Name).RequiredText(200).Printable();
        rules.RuleFor(display => display.Locale).Matches(@"^[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8}){0,4}\z").WithMessage("Must be a language tag, as in en-US.");
        rules.RuleFor(display => display.Description).Text(1000).Printable();
        rules.RuleFor(display => display.BackgroundColor).Matches(Colour).WithMessage(ColourRule);
        rules.RuleFor(display => display.TextColor).Matches(Colour).WithMessage(ColourRule);
        rules.RuleFor(display => display.LogoUri).Text(MaxLogoLength).Must(IsLogo).WithMessage("Must be an https URL, or a data: URL of an image in base64.");
        rules.RuleFor(display => display.Claims).Custom((labels, context) => CheckPaths([.. labels.Keys], context))
            .Must(labels => labels.Values.All(DefinitionRules.IsLabel)).WithMessage(DefinitionRules.LabelRule);
    }

    private static bool IsLogo(string? uri) =>
        uri is null || ImageData().IsMatch(uri)
        || (!uri.Any(letter => letter <= ' ') && Uri.TryCreate(uri, UriKind.Absolute, out var url) && url is { Scheme: "https", UserInfo: "" });

    private static void CheckPaths<T>(IReadOnlyList<string> paths, ValidationContext<T> context)
    {
        foreach (var problem in paths.Count > MaxClaims ? [$"Must have at most {MaxClaims} entries."] : paths.Select(ProblemWith).OfType<string>())
            context.AddFailure(problem);
    }

    private static string? ProblemWith(string path)
    {
        if (path is "..." || path.Length > ClaimPath.MaxLength)
            return $"A claim path must be names joined by dots, of at most {ClaimPath.MaxLength} characters.";
        // A wrong separator would otherwise make one claim of several, which no mapping yields.
        if (path.Any(letter => char.IsWhiteSpace(letter) || letter is ',' or ';' or '"' or '\'' || char.GetUnicodeCategory(letter) is UnicodeCategory.Format))
            return $"\"{path}\" holds a space, a quote, a separator or an invisible character. Put commas between claims.";

        try
        {
            var steps = ClaimPath.Parse(path).Steps;
            return ClaimRules.Reserved.Contains(steps[0]) || steps.Contains("_sd") ? $"{path} has a name that the credential format keeps for itself." : null;
        }
        catch (FormatException)
        {
            return $"\"{path}\" is not a claim path: names joined by dots, with [] after the name of an array.";
        }
    }

    [GeneratedRegex(@"^data:image/[a-z0-9.+-]+;base64,[A-Za-z0-9+/]+={0,2}\z")]
    private static partial Regex ImageData();
}
