using System.Text.Json.Nodes;
using Issuant.Formats.Jose;

namespace Issuant.Formats.SdJwt;

/// <summary>An SD-JWT, issued or presented (RFC 9901 §4). No signature, time or key binding is checked here.</summary>
internal sealed class SdJwtToken
{
    public const int MaxLength = 1 << 20;
    public const int MaxDisclosures = 4096;

    private readonly string text;

    private SdJwtToken(string text)
    {
        var parts = text.Split('~');
        if (parts.Length < 2)
            throw new FormatException("The SD-JWT has no tilde after its JWT.");

        this.text = text;
        Jwt = Jwt.Parse(parts[0]);
        if (Jwt.Payload.TryGetPropertyValue(Disclosure.AlgorithmMember, out var algorithm) && algorithm.AsText() != Disclosure.Algorithm)
            throw new FormatException("The _sd_alg of the SD-JWT is not sha-256.");

        Disclosures = Array.ConvertAll(parts[1..^1], Disclosure.Parse);
        if (parts[^1].Length > 0 && !parts[^1].Contains('.'))
            throw new FormatException("The SD-JWT ends in neither a tilde nor a key binding JWT.");
        KeyBinding = parts[^1].Length > 0 ? Jwt.Parse(parts[^1]) : null;
    }

    public Jwt Jwt { get; }

    public IReadOnlyList<Disclosure> Disclosures { get; }

    public Jwt? KeyBinding { get; }

    /// <summary>The <c>sd_hash</c> that a key binding JWT must carry for this presentation.</summary>
    public string SdHash => Disclosure.Hash(text[..(text.LastIndexOf('~') + 1)]);

    public static SdJwtToken Parse(string text)
    {
        CheckSize(text);
        return new(text);
    }

    public static void CheckSize(string text)
    {
        if (text.Length > MaxLength)
            throw new FormatException($"The SD-JWT is longer than {MaxLength} characters.");
        if (text.AsSpan().Count('~') - 1 > MaxDisclosures)
            throw new FormatException($"The SD-JWT has more than {MaxDisclosures} disclosures.");
    }

    public static string Join(string jwt, IEnumerable<Disclosure> disclosures) =>
        string.Join('~', disclosures.Select(disclosure => disclosure.Encoded).Prepend(jwt).Append(""));

    /// <summary>A copy of the payload with the disclosed claims in place of their digests.</summary>
    public JsonObject Reveal() => new ProcessedPayload(Jwt.Payload, Disclosures).Claims;

    /// <summary>The token with only the disclosures of these claims and of all under them, and without key binding.</summary>
    public string Present(params string[] topLevelClaims)
    {
        var processed = new ProcessedPayload(Jwt.Payload, Disclosures);
        var kept = Disclosures.Where(disclosure => topLevelClaims.Contains(processed.TopLevelClaimOf(disclosure)));
        return Join(text[..text.IndexOf('~')], kept);
    }
}
