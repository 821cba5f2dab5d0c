using System.Globalization;
using System.Text.Json.Nodes;
using Issuant.Formats.Jose;

namespace Issuant.Formats.Verification;

/// <summary>One issuer's keys and signed status lists, saved for verifying with no network.</summary>
/// <param name="Lists">Status List Tokens by their URI.</param>
internal sealed record Bundle(DateTimeOffset SavedAt, IssuerKeys Keys, IReadOnlyDictionary<string, string> Lists) : ITrust, ITrustedIssuer
{
    private const string Format = "issuant-bundle/1";
    private const string TimeFormat = "yyyy-MM-dd'T'HH:mm:ssK";

    public bool AlwaysGivesStatus => true;

    public static Bundle Read(JsonObject json)
    {
        if (json.Text("format") != Format)
            throw new FormatException($"Its format is not {Format}.");
        if (!DateTimeOffset.TryParseExact(json.Text("savedAt"), TimeFormat, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var savedAt))
            throw new FormatException("Its savedAt is not a time.");
        if (json.Text("issuer") is not { } issuer || json["keys"] is not JsonArray keys || json["statusLists"] is not JsonObject lists)
            throw new FormatException("It lacks its issuer, keys or statusLists.");

        return new(savedAt, new(issuer, [.. keys.Select(ReadKey)]),
            lists.ToDictionary(list => list.Key, list => list.Value.AsText() ?? throw new FormatException("One of its status lists is not a string.")));
    }

    public JsonObject ToJson() => new()
    {
        ["format"] = Format,
        ["savedAt"] = SavedAt.UtcDateTime.ToString(TimeFormat, CultureInfo.InvariantCulture),
        ["issuer"] = Keys.Issuer,
        ["keys"] = new JsonArray([.. Keys.All.Select(key => new JsonObject { ["kid"] = key.Kid, ["jwk"] = key.Jwk.ToJson(), ["compromised"] = key.Compromised })]),
        ["statusLists"] = new JsonObject(Lists.Select(list => KeyValuePair.Create(list.Key, (JsonNode?)list.Value))),
    };

    public ITrustedIssuer? Find(string id) => id == Keys.Issuer ? this : null;

    public ValueTask<IssuerKeys> KeysAsync() => new(Keys);

    public ValueTask<SignedStatusList> StatusListAsync(string uri, IssuerKeys keys)
    {
        var token = Lists.GetValueOrDefault(uri) ?? throw new RejectedException(Rejection.StatusUnavailable, "The bundle lacks this credential's status list. Save a new bundle.");
        return SignedStatusList.Read(token, uri, keys) is { ExpiresAt: not null } list
            ? new(list)
            : throw new RejectedException(Rejection.StatusUnavailable, "A saved status list with no exp cannot be relied on.");
    }

    private static IssuerKey ReadKey(JsonNode? node) =>
        node is JsonObject key && key.Text("kid") is { } kid && key["compromised"] is JsonValue flag && flag.TryGetValue(out bool compromised)
            ? new(kid, PublicJwk.Parse(key["jwk"]), compromised)
            : throw new FormatException("One of its keys lacks kid or compromised.");
}
