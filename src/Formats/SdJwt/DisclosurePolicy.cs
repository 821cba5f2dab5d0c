using System.Text.Json.Nodes;

namespace Issuant.Formats.SdJwt;

/// <summary>
/// Which claims a holder may withhold. A top-level claim in neither list is one disclosure. A path in
/// <c>selective</c> is a disclosure of its own. A path in <c>always</c> is plaintext with its ancestors,
/// whatever <c>selective</c> says, and an ancestor that is plaintext only for its sake discloses its other
/// children one by one. A path that the claims lack has no effect.
/// </summary>
internal sealed class DisclosurePolicy
{
    public DisclosurePolicy(IReadOnlyList<ClaimPath> always, IReadOnlyList<ClaimPath> selective)
    {
        foreach (var path in always)
            Root.Add(path).Always = true;
        foreach (var path in selective)
            Root.Add(path).Selective = true;
    }

    public Rule Root { get; } = new();

    /// <summary>What the lists say of one place in the claims, and of the places under it.</summary>
    internal sealed class Rule
    {
        private readonly Dictionary<string, Rule> members = [];

        public bool Always { get; set; }

        public bool Selective { get; set; }

        public Rule? Elements { get; private set; }

        public Rule? Member(string name) => members.GetValueOrDefault(name);

        /// <summary>Whether the value, or anything that it really holds, is always shown.</summary>
        public bool Shows(JsonNode? value) => Always || value switch
        {
            JsonObject o => members.Any(member => o.TryGetPropertyValue(member.Key, out var child) && member.Value.Shows(child)),
            JsonArray array => Elements is not null && array.Any(Elements.Shows),
            _ => false,
        };

        public Rule Add(ClaimPath path) => path.Steps.Aggregate(this, (rule, step) =>
            step is null ? rule.Elements ??= new() : rule.members[step] = rule.Member(step) ?? new());
    }
}
