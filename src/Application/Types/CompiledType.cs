using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Issuant.Application.Jq;
using Issuant.Domain.Types;
using Issuant.Formats.SdJwt;

namespace Issuant.Application.Types;

/// <summary>A type version made ready to run: one jq program for all its expressions, and its disclosure policy.</summary>
internal sealed partial class CompiledType
{
    public const int Suspended = 0, Eligible = 1, Cause = 2, Claims = 3, NotAfter = 4, NotBefore = 5, FirstCheck = 6;
    public const string DefaultEligibility = """.state // "" | tostring | . != "draft" and . != "cancelled" and (startswith("reject") | not)""";

    private static readonly ConditionalWeakTable<TypeVersion, CompiledType> Known = [];

    public CompiledType(TypeDefinition type)
    {
        var (suspended, eligible) = (Ended(type.SuspendWhen ?? "false"), Ended(type.EligibleWhen ?? DefaultEligibility));

        // The rest runs only for a supported record, so that not even a runaway mapping holds up a revocation.
        string IfSupported(string? expression) => $"if ({suspended}) then null elif ({eligible}) then ({Ended(expression ?? "null")}) else null end";

        string[] expressions =
        [
            suspended, eligible, Ended(type.RevocationCause ?? "null"), IfSupported(type.Mapping ?? "."), IfSupported(type.NotAfter),
            type.NotBefore is null ? "null" : IfSupported(type.NotBefore),
            .. type.Checks.Select(check => IfSupported(check.Condition)),
        ];
        Program = new(expressions);
        UsesDays = expressions.Any(DayFunction().IsMatch);
        Disclosure = new([.. type.AlwaysDisclosed.Select(ClaimPath.Parse)], [.. type.SelectivelyDisclosable.Select(ClaimPath.Parse)]);
    }

    public JqProgram Program { get; }

    /// <summary>Whether an expression calls <c>today</c> or <c>localDay</c>.</summary>
    public bool UsesDays { get; }

    public DisclosurePolicy Disclosure { get; }

    /// <summary>With a line break after it, so that a closing comment swallows nothing.</summary>
    public static string Ended(string expression) => $"{expression}\n";

    public static CompiledType Of(TypeVersion version) => Known.GetValue(version, unseen => new(unseen.Definition));

    [GeneratedRegex(@"\b(today|localDay)\b")]
    private static partial Regex DayFunction();
}
