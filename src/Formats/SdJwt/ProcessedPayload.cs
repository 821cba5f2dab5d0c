using System.Text.Json.Nodes;

namespace Issuant.Formats.SdJwt;

/// <summary>Puts disclosures in place of their digests, refusing what RFC 9901 §7.1 steps 3 to 5 refuse.</summary>
internal sealed class ProcessedPayload
{
    private readonly Dictionary<string, Disclosure> byDigest = [];
    private readonly HashSet<string> seenDigests = [];
    private readonly Dictionary<Disclosure, string> topLevelClaims = [];

    public ProcessedPayload(JsonObject payload, IReadOnlyList<Disclosure> disclosures)
    {
        if (!disclosures.All(disclosure => byDigest.TryAdd(disclosure.Digest, disclosure)))
            throw new FormatException("A disclosure is sent twice.");

        Claims = RevealMembers(payload, topLevelClaim: null, depth: 1);
        Claims.Remove(Disclosure.AlgorithmMember);
        if (topLevelClaims.Count < disclosures.Count)
            throw new FormatException("A disclosure is not referenced by any digest.");
    }

    public JsonObject Claims { get; }

    public string TopLevelClaimOf(Disclosure disclosure) => topLevelClaims[disclosure];

    // Disclosures nest, so the limit on each one's JSON does not bound the whole.
    private JsonNode? Reveal(JsonNode? value, string topLevelClaim, int depth) => value switch
    {
        null or JsonValue => value?.DeepClone(),
        _ when depth > JsonText.MaxDepth => throw new FormatException($"The claims are nested more than {JsonText.MaxDepth} levels deep."),
        JsonArray array => RevealElements(array, topLevelClaim, depth),
        _ => RevealMembers(value.AsObject(), topLevelClaim, depth),
    };

    private JsonObject RevealMembers(JsonObject source, string? topLevelClaim, int depth)
    {
        if (source.ContainsKey(Disclosure.ElementMember))
            throw new FormatException("A member named with three dots is not alone in an element of an array.");

        var target = new JsonObject();
        foreach (var (name, value) in source.Where(member => member.Key != Disclosure.DigestsMember))
            target[name] = Reveal(value, topLevelClaim ?? name, depth + 1);

        if (!source.TryGetPropertyValue(Disclosure.DigestsMember, out var digests))
            return target;

        foreach (var digest in digests as JsonArray ?? throw new FormatException("An _sd member is not an array."))
        {
            if (Find(digest) is not { } disclosure)
                continue;
            if (disclosure.Name is not { } name)
                throw new FormatException("The disclosure of a member has no name.");
            if (name is Disclosure.DigestsMember or Disclosure.ElementMember)
                throw new FormatException("A disclosure is named _sd or three dots, which SD-JWT reserves.");
            if (target.ContainsKey(name))
                throw new FormatException("A disclosure names a claim that already exists.");
            target[name] = Open(disclosure, topLevelClaim ?? name, depth);
        }
        return target;
    }

    private JsonArray RevealElements(JsonArray source, string topLevelClaim, int depth)
    {
        var target = new JsonArray();
        foreach (var element in source)
        {
            if (element is not JsonObject { Count: 1 } placeholder || !placeholder.TryGetPropertyValue(Disclosure.ElementMember, out var digest))
                target.Add(Reveal(element, topLevelClaim, depth + 1));
            else if (Find(digest) is { } disclosure)
                target.Add(disclosure.Name is null
                    ? Open(disclosure, topLevelClaim, depth)
                    : throw new FormatException("The disclosure of an array element has a name."));
        }
        return target;
    }

    private JsonNode? Open(Disclosure disclosure, string topLevelClaim, int depth)
    {
        topLevelClaims[disclosure] = topLevelClaim;
        return Reveal(disclosure.Value, topLevelClaim, depth + 1);
    }

    private Disclosure? Find(JsonNode? node)
    {
        var digest = node.AsText() ?? throw new FormatException("A digest is not a string.");
        return seenDigests.Add(digest) ? byDigest.GetValueOrDefault(digest) : throw new FormatException("A digest occurs twice.");
    }
}
