using System.Text.Json.Nodes;
using Issuant.Formats.Jose;
using Rule = Issuant.Formats.SdJwt.DisclosurePolicy.Rule;

namespace Issuant.Formats.SdJwt;

internal static class SdJwtIssuer
{
    /// <summary>Digests take one more level than the claims that they hide.</summary>
    public const int MaxDepth = JsonText.MaxDepth - 1;

    /// <summary>Signs <paramref name="plaintext"/> as it is and <paramref name="claims"/> as the policy says. Changes neither.</summary>
    public static string Issue(PrivateKey key, JsonObject header, JsonObject plaintext, JsonObject claims, DisclosurePolicy policy)
    {
        if (claims.Any(claim => claim.Key == Disclosure.AlgorithmMember || plaintext.ContainsKey(claim.Key)))
            throw new FormatException("A claim has the name of a protocol claim.");

        List<Disclosure> disclosures = [];
        var payload = new JsonObject();
        CopyMembers(plaintext, payload, new Place(null, HidesChildren: false, Depth: 1), disclosures);
        CopyMembers(claims, payload, new Place(policy.Root, HidesChildren: true, Depth: 1), disclosures);
        payload[Disclosure.AlgorithmMember] = Disclosure.Algorithm;

        var issued = SdJwtToken.Join(Jwt.Sign(key, header, payload), disclosures);
        SdJwtToken.CheckSize(issued);
        return issued;
    }

    private static JsonNode? Copy(JsonNode? value, Place place, List<Disclosure> disclosures) => value switch
    {
        null or JsonValue => value?.DeepClone(),
        _ when place.Depth > MaxDepth => throw new FormatException($"The claims are nested more than {MaxDepth} levels deep."),
        JsonArray array => CopyElements(array, place, disclosures),
        _ => CopyMembers(value.AsObject(), [], place, disclosures),
    };

    private static JsonObject CopyMembers(JsonObject source, JsonObject target, Place place, List<Disclosure> disclosures)
    {
        List<string> digests = [];
        foreach (var (name, value) in source)
        {
            if (name is Disclosure.DigestsMember or Disclosure.ElementMember)
                throw new FormatException("A claim is named _sd or three dots, which SD-JWT reserves.");

            var (hidden, inside) = place.Enter(place.Rule?.Member(name), value);
            var copy = Copy(value, inside, disclosures);
            if (hidden)
                digests.Add(Hide(name, copy, disclosures));
            else
                target[name] = copy;
        }

        // RFC 9901 §4.2.4.1: the digests' order must not tell the claims' order.
        digests.Sort(StringComparer.Ordinal);
        if (digests.Count > 0)
            target[Disclosure.DigestsMember] = new JsonArray([.. digests.Select(digest => (JsonNode)digest)]);
        return target;
    }

    private static JsonArray CopyElements(JsonArray source, Place place, List<Disclosure> disclosures)
    {
        var target = new JsonArray();
        foreach (var value in source)
        {
            var (hidden, inside) = place.Enter(place.Rule?.Elements, value);
            var copy = Copy(value, inside, disclosures);
            target.Add(hidden ? new JsonObject { [Disclosure.ElementMember] = Hide(null, copy, disclosures) } : copy);
        }
        return target;
    }

    private static string Hide(string? name, JsonNode? value, List<Disclosure> disclosures)
    {
        if (disclosures.Count == SdJwtToken.MaxDisclosures)
            throw new FormatException($"The claims need more than {SdJwtToken.MaxDisclosures} disclosures.");
        disclosures.Add(Disclosure.Create(name, value));
        return disclosures[^1].Digest;
    }

    private readonly record struct Place(Rule? Rule, bool HidesChildren, int Depth)
    {
        public (bool Hidden, Place Inside) Enter(Rule? child, JsonNode? value)
        {
            var isPrivate = child is not { Always: true } && (HidesChildren || child is { Selective: true });
            var openedForDescendant = isPrivate && child is not null && child.Shows(value);
            return (isPrivate && !openedForDescendant, new Place(child, openedForDescendant, Depth + 1));
        }
    }
}
