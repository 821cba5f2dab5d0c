using System.Runtime.CompilerServices;
using Issuant.Application.Jq;
using Issuant.Domain.Types;
using Issuant.Formats.SdJwt;

namespace Issuant.Application.Types;

/// <summary>A type version made ready to run: one jq program for all its expressions, and its disclosure policy.</summary>
internal sealed class CompiledType
{
    public const int Suspended = 0, Eligible = 1, Cause = 2, Claims = 3, NotAfter = 4, FirstCheck = 5;
    public const string DefaultEligibility = """.state // "" | tostring | . != "draft" and . != "cancelled" and (startswith("reject") | not)""";

    private static readonly ConditionalWeakTable<TypeVersion, CompiledType> Known = [];

    public CompiledType(TypeDefinition type)
    {
        var (suspended, eligible) = (Ended(type.SuspendWhen ?? "false"), Ended(type.EligibleWhen ?? DefaultEligibility));

        // The rest runs only for a supported record, so that not even a runaway mapping holds up a revocation.
        string IfSupported(string? expression) => $"if ({suspended}) then null elif ({eligible}) then ({Ended(expression ?? "null")}) else null end";

        Program = new(
        [
            suspended, eligible, Ended(type.RevocationCause ?? "null"), IfSupported(type.Mapping ?? "."), IfSupported(type.NotAfter),
            .. type.Checks.Select(check => IfSupported(check.Condition)),
        ]);
        Disclosure = new([.. type.AlwaysDisclosed.Select(ClaimPath.Parse)], [.. type.SelectivelyDisclosable.Select(ClaimPath.Parse)]);
    }

    public JqProgram Program { get; }

    public DisclosurePolicy Disclosure { get; }

    /// <summary>With a line break after it, so that a closing comment swallows nothing.</summary>
    public static string Ended(string expression) => $"{expression}\n";

    public static CompiledType Of(TypeVersion version) => Known.GetValue(version, unseen => new(unseen.Definition));
}
