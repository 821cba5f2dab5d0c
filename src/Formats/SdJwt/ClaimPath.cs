using System.Text.Json.Nodes;

namespace Issuant.Formats.SdJwt;

/// <summary>Where a claim is: <c>amount.value</c>, <c>items[]</c> for each element, or <c>items[].name</c>.</summary>
internal sealed record ClaimPath
{
    public const int MaxLength = 256;

    private readonly string text;

    private ClaimPath(string text, IReadOnlyList<string?> steps) => (this.text, Steps) = (text, steps);

    /// <summary>Members' names, with null for every element of an array.</summary>
    public IReadOnlyList<string?> Steps { get; }

    public static ClaimPath Parse(string text)
    {
        if (text.Length > MaxLength)
            throw new FormatException($"The claim path is longer than {MaxLength} characters.");

        List<string?> steps = [];
        foreach (var part in text.Split('.'))
        {
            var name = part;
            while (name.EndsWith("[]", StringComparison.Ordinal))
                name = name[..^2];
            if (name.Length == 0 || name != name.Trim() || name.Any(c => c is '[' or ']' || char.IsControl(c)))
                throw new FormatException("The claim path is not names joined by dots, with [] after the name of an array.");

            steps.Add(name);
            steps.AddRange(new string?[(part.Length - name.Length) / 2]);
        }
        return new(text, steps);
    }

    /// <summary>The claims path pointer of OpenID4VCI 1.0, appendix C.</summary>
    public JsonArray ToJson() => [.. Steps.Select(step => (JsonNode?)step)];

    public bool Equals(ClaimPath? other) => text == other?.text;

    public override int GetHashCode() => text.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => text;
}
