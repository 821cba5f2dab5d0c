using System.Text.Json.Nodes;
using Issuant.Formats.SdJwt;
using Issuant.Formats.Verification;
using Steps = System.Collections.Generic.IReadOnlyList<string?>;

namespace Issuant.Formats.Presentations;

/// <summary>What a verifier asks of a wallet: one credential of a type, and some of its claims.</summary>
internal sealed record Question(string Vct, IReadOnlyList<ClaimPath> Claims)
{
    public const string Format = "dc+sd-jwt";
    private const string QueryId = "credential";

    // OpenID4VP §6.
    public JsonObject ToDcql()
    {
        var query = new JsonObject { ["id"] = QueryId, ["format"] = Format, ["meta"] = new JsonObject { ["vct_values"] = new JsonArray(Vct) } };
        if (Claims.Count > 0)
            query["claims"] = new JsonArray([.. Claims.Select(claim => new JsonObject { ["path"] = claim.ToJson() })]);
        return new() { ["credentials"] = new JsonArray(query) };
    }

    // OpenID4VP §8.1.
    public static string PresentationIn(JsonObject vpToken) =>
        vpToken.Count == 1 && vpToken[QueryId] is JsonArray and [var only] && only.AsText() is { } presentation
            ? presentation
            : throw new FormatException($"The vp_token must have the one member {QueryId}, an array of one presentation.");

    /// <summary>Of a verified token, what was asked for and what is always shown. A wallet may have sent more.</summary>
    public JsonObject Answer(SdJwtToken token)
    {
        if (token.Jwt.Payload.Text("vct") != Vct)
            throw new RejectedException(Rejection.WrongCredentialType, "The wallet showed another type of credential than was asked for.");

        var disclosures = token.Disclosures.ToDictionary(disclosure => disclosure.Digest);
        var answer = Pick(token.Jwt.Payload, [.. Claims.Select(claim => claim.Steps)], inClear: true, disclosures)!.AsObject();
        // These have done their work, and would only let one verifier recognise a person at another's counter.
        foreach (var name in (string[])["cnf", "status", Disclosure.AlgorithmMember])
            answer.Remove(name);

        return Claims.FirstOrDefault(claim => !Holds(answer, claim.Steps, 0)) is { } missing
            ? throw new RejectedException(Rejection.ClaimMissing, $"The wallet did not show {missing}.")
            : answer;
    }

    /// <param name="asked">What is left of each asked path that leads here. An empty one asks for all below.</param>
    private static JsonNode? Pick(JsonNode? signed, Steps[] asked, bool inClear, Dictionary<string, Disclosure> disclosures)
    {
        if (signed is null or JsonValue)
            return signed?.DeepClone();

        var picked = signed is JsonArray ? new JsonArray() : (JsonNode)new JsonObject();
        foreach (var (name, value, disclosed) in Parts(signed, disclosures))
        {
            Steps[] below = [.. asked.Where(path => path.Count == 0 || path[0] == name).Select(path => path.Skip(1).ToArray())];
            var alwaysShown = inClear && !disclosed;
            if (below is [] && !alwaysShown)
                continue;

            var part = Pick(value, below, alwaysShown, disclosures);
            if (name is null)
                picked.AsArray().Add(part);
            else
                picked[name] = part;
        }
        return picked;
    }

    private static IEnumerable<(string? Name, JsonNode? Value, bool Disclosed)> Parts(JsonNode signed, Dictionary<string, Disclosure> disclosures)
    {
        IEnumerable<(string?, JsonNode?, bool)> Plain(string? name, JsonNode? value) => [(name, value, false)];
        IEnumerable<(string?, JsonNode?, bool)> Behind(JsonNode? digest) => disclosures.TryGetValue(digest.AsText()!, out var sent) ? [(sent.Name, sent.Value, true)] : [];

        return signed is JsonArray elements
            ? elements.SelectMany(element => (element as JsonObject)?[Disclosure.ElementMember] is { } digest ? Behind(digest) : Plain(null, element))
            : signed.AsObject().SelectMany(member => member.Key == Disclosure.DigestsMember ? member.Value!.AsArray().SelectMany(Behind) : Plain(member.Key, member.Value));
    }

    private static bool Holds(JsonNode? value, Steps path, int at) => at == path.Count || (value, path[at]) switch
    {
        (JsonObject members, { } name) => members.TryGetPropertyValue(name, out var member) && Holds(member, path, at + 1),
        (JsonArray elements, null) => elements.Any(element => Holds(element, path, at + 1)),
        _ => false,
    };
}
