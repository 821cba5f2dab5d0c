using Issuant.Domain.Types;

namespace Issuant.Api.ConsolePages;

/// <summary>A type's claims as its first language names them.</summary>
internal sealed class ClaimLabels(TypeDefinition type)
{
    private readonly IReadOnlyDictionary<string, string> _labels = (type.Display is [var first, ..] ? first : new(type.Code)).Claims;

    public IEnumerable<string> AlwaysShown => type.AlwaysDisclosed.Select(Of);

    /// <summary>The paths that the type file names, and that a holder may withhold.</summary>
    public IEnumerable<string> Askable => type.SelectivelyDisclosable.Union(_labels.Keys).Where(path => !type.AlwaysDisclosed.Any(shown => IsWithin(path, shown)));

    public static bool IsWithin(string path, string outer) =>
        path.StartsWith(outer, StringComparison.Ordinal) && path.AsSpan(outer.Length) is [] or ['.' or '[', ..];

    public string Of(string path) => _labels.GetValueOrDefault(path, path);
}
