using System.Text.Json.Nodes;
using Issuant.Formats;
using Issuant.Formats.SdJwt;

namespace Issuant.Application.Types;

/// <param name="Disclosable">Whether a holder may withhold it, by itself.</param>
/// <param name="HasParts">Whether its parts follow it in the list, because some are disclosures of their own.</param>
internal sealed record ListedClaim(string Path, JsonNode? Value, bool Disclosable, bool HasParts);

/// <summary>An SD-JWT's claims, one by one, with how each is disclosed.</summary>
internal sealed class ClaimListing
{
    private readonly Dictionary<string, Disclosure> _byDigest;

    /// <exception cref="FormatException">The disclosures do not fit the payload.</exception>
    public ClaimListing(SdJwtToken token)
    {
        Revealed = token.Reveal();
        _byDigest = token.Disclosures.ToDictionary(disclosure => disclosure.Digest);
        Claims = [.. Members(token.Jwt.Payload, Revealed, "")];
    }

    public JsonObject Revealed { get; }

    public IReadOnlyList<ListedClaim> Claims { get; }

    /// <summary>Digests that came without a disclosure: withheld claims, or decoys.</summary>
    public int Undisclosed { get; private set; }

    private IEnumerable<ListedClaim> Members(JsonObject signed, JsonObject revealed, string prefix)
    {
        var hidden = (signed[Disclosure.DigestsMember] as JsonArray ?? []).Select(Find).OfType<Disclosure>().ToDictionary(disclosure => disclosure.Name!);
        return revealed.OrderBy(member => hidden.ContainsKey(member.Key) ? member.Key : null, StringComparer.Ordinal)
            .SelectMany(member => Claim(prefix + member.Key, hidden.GetValueOrDefault(member.Key), signed[member.Key], member.Value));
    }

    private IEnumerable<ListedClaim> Elements(JsonArray signed, JsonArray revealed, string path) =>
        signed.Select(element => (Element: element, Digest: (element as JsonObject)?[Disclosure.ElementMember]))
            .Select(item => (item.Element, item.Digest, Disclosure: item.Digest is null ? null : Find(item.Digest)))
            .Where(item => item.Digest is null || item.Disclosure is not null)
            .SelectMany((item, i) => Claim($"{path}[{i}]", item.Disclosure, item.Element, revealed[i]));

    private ListedClaim[] Claim(string path, Disclosure? disclosure, JsonNode? plain, JsonNode? revealed)
    {
        ListedClaim[] parts = (disclosure is null ? plain : disclosure.Value) switch
        {
            JsonObject members => [.. Members(members, revealed!.AsObject(), $"{path}.")],
            JsonArray elements => [.. Elements(elements, revealed!.AsArray(), path)],
            _ => [],
        };
        var hasParts = parts.Any(part => part.Disclosable);
        return [new(path, revealed, disclosure is not null, hasParts), .. hasParts ? parts : []];
    }

    private Disclosure? Find(JsonNode? digest)
    {
        if (!_byDigest.TryGetValue(digest.AsText()!, out var disclosure))
            Undisclosed++;
        return disclosure;
    }
}
