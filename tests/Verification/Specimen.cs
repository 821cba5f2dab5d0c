using System.Buffers.Text;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Formats;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;
using Issuant.Formats.StatusLists;
using Issuant.Formats.Verification;

namespace Issuant.Tests.Verification;

/// <summary>A fictional issuer's presentation and status list, kept in parts, so that any part can be bent before it is signed.</summary>
internal sealed class Specimen
{
    public const string Audience = "https://shop.example";
    public const string Nonce = "n-0S6";
    public const string Vct = "https://types.example/ration";
    public const int Index = 5;

    public static readonly PrivateKey IssuerKey = PrivateKey.Generate(Algorithms.ES256);
    public static readonly PrivateKey HolderKey = PrivateKey.Generate(Algorithms.ES256);
    public static readonly PrivateKey StrangerKey = PrivateKey.Generate(Algorithms.ES256);

    private readonly DateTimeOffset _at;
    private readonly string _issuer;
    private readonly string _listUri;

    public Specimen(DateTimeOffset? at = null, string issuer = "https://ministry.example", string listUri = "https://ministry.example/list")
    {
        (_at, _issuer, _listUri) = (at ?? Given, issuer, listUri);
        Payload = Json($$"""
            {
              "iss": "{{issuer}}", "vct": "{{Vct}}", "iat": {{Now - 3600}}, "exp": {{Now + 3600}}, "cnf": { "jwk": {{HolderKey.Public.ToJson()}} },
              "status": { "status_list": { "idx": {{Index}}, "uri": "{{listUri}}" } },
              "card": "R-1", "goods": [{ "...": "@3" }, { "...": "@4" }], "_sd": ["@0", "@1"], "_sd_alg": "sha-256"
            }
            """);
        Binding = new() { ["iat"] = Now, ["aud"] = Audience, ["nonce"] = Nonce };
        List = new() { ["sub"] = listUri, ["iat"] = Now - 60, ["exp"] = Now + 3600, ["ttl"] = 60 };
        SetStatus(0);
    }

    public long Now => _at.ToUnixTimeSeconds();

    public JsonObject Header { get; } = Json("""{ "alg": "ES256", "typ": "dc+sd-jwt", "kid": "#one" }""");

    /// <summary>Here and in a disclosure, the string @N stands for the digest of the Nth of <see cref="Hidden"/>.</summary>
    public JsonObject Payload { get; }

    public JsonArray Hidden { get; } = JsonNode.Parse("""
        [["s0", "name", "Sample Person"], ["s1", "amount", { "value": 12.5, "_sd": ["@2"] }], ["s2", "currency", "PHP"], ["s3", { "kind": "rice", "kg": 5 }], ["s4", { "kind": "oil" }]]
        """).AsArray();

    public JsonObject BindingHeader { get; } = Json("""{ "alg": "ES256", "typ": "kb+jwt" }""");

    /// <summary>Null for no key binding.</summary>
    public JsonObject Binding { get; set; }

    public JsonObject ListHeader { get; } = Json("""{ "alg": "ES256", "typ": "statuslist+jwt", "kid": "#one" }""");

    public JsonObject List { get; }

    public PrivateKey Signer { get; set; } = IssuerKey;

    public PrivateKey Holder { get; set; } = HolderKey;

    public PrivateKey ListSigner { get; set; } = IssuerKey;

    public IssuerKey Trusted { get; set; } = new("#one", IssuerKey.Public);

    public Challenge Challenge { get; set; } = new(Audience, Nonce);

    /// <summary>What the holder does to the disclosures before signing.</summary>
    public Action<List<string>> Choose { get; set; } = _ => { };

    /// <summary>What happens to the parts between the tildes after the holder has signed.</summary>
    public Action<List<string>> Intercept { get; set; } = _ => { };

    public string ListToken => Sign(ListSigner, ListHeader, List);

    public Bundle Bundle => new(_at, new(_issuer, [Trusted]), new Dictionary<string, string> { [_listUri] = ListToken });

    private static DateTimeOffset Given => new(2030, 1, 1, 12, 0, 0, TimeSpan.Zero);

    public void SetStatus(int status) => List["status_list"] = new JsonObject { ["bits"] = 2, ["lst"] = new StatusBits(64) { [Index - 1] = 1, [Index] = status, [Index + 1] = 1 }.Encode() };

    public string Present()
    {
        var disclosures = new string[Hidden.Count];
        JsonNode WithDigests(JsonNode node) => JsonNode.Parse(Enumerable.Range(0, disclosures.Length).Where(i => disclosures[i] is not null)
            .Aggregate(node?.ToJsonString() ?? "null", (text, i) => text.Replace($"\"@{i}\"", $"\"{Disclosure.Hash(disclosures[i])}\"", StringComparison.Ordinal)));
        for (var i = Hidden.Count - 1; i >= 0; i--)
            disclosures[i] = Formats.Samples.Encoded(WithDigests(Hidden[i])?.ToJsonString() ?? "null");

        List<string> parts = [.. disclosures];
        Choose(parts);
        parts.Insert(0, Sign(Signer, Header, WithDigests(Payload)));
        var binding = Binding?.DeepClone().AsObject();
        binding?.TryAdd("sd_hash", Disclosure.Hash($"{string.Join('~', parts)}~"));
        parts.Add(binding is null ? "" : Sign(Holder, BindingHeader, binding));
        Intercept(parts);
        return string.Join('~', parts);
    }

    public Task<Finding> VerifyAsync(ITrust trust = null, Func<SdJwtToken, JsonObject> narrow = null) => Verifier.VerifyAsync(Present(), Challenge, trust ?? Bundle, _at, narrow);

    private static JsonObject Json(string text) => Formats.Samples.Json(text);

    // Unlike Jwt.Sign, this leaves alg as the header has it.
    private static string Sign(PrivateKey key, JsonNode header, JsonNode payload)
    {
        var input = $"{Base64UrlText.Encode(header)}.{Base64UrlText.Encode(payload)}";
        return $"{input}.{(key is null ? "" : Base64Url.EncodeToString(key.Sign(Encoding.ASCII.GetBytes(input))))}";
    }
}
