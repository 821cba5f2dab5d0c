using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Issuant.Formats.Dids;
using Issuant.Formats.Jose;
using Issuant.Formats.Verification;
using Issuant.Tests.Support;
using static Issuant.Tests.Formats.Samples;

namespace Issuant.Tests.Verification;

public sealed class BentPresentationTests
{
    private const string Valid = "valid";
    private static readonly PrivateKey Edwards = PrivateKey.Generate(Algorithms.EdDSA);

    private static readonly Dictionary<string, (string Code, Action<Specimen> Bend)> Table = new()
    {
        ["typed for a draft wallet"] = (Valid, s => s.Header["typ"] = "vc+sd-jwt"),
        ["typed with the whole media type"] = (Valid, s => s.Header["typ"] = "application/dc+sd-jwt"),
        ["no kid"] = (Valid, s => s.Header.Remove("kid")),
        ["an absolute kid"] = (Valid, s => s.Header["kid"] = "https://ministry.example#one"),
        ["an Ed25519 issuer"] = (Valid, s => (s.Signer, s.ListSigner, s.Trusted, s.Header["alg"], s.ListHeader["alg"]) = (Edwards, Edwards, new("#one", Edwards.Public), "EdDSA", "Ed25519")),
        ["an Ed25519 holder, by DID"] = (Valid, s => (s.Holder, s.BindingHeader["alg"], s.Payload["cnf"]) = (Edwards, "EdDSA", new JsonObject { ["kid"] = KeyDid.DidKey(Edwards.Public) })),
        ["nothing disclosed"] = (Valid, s => s.Choose = parts => parts.Clear()),
        ["disclosures in another order"] = (Valid, s => s.Choose = parts => parts.Reverse()),
        ["no binding, and none demanded"] = (Valid, s => (s.Binding, s.Challenge) = (null, new())),
        ["a binding five minutes old"] = (Valid, s => s.Binding["iat"] = s.Now - 300),
        ["an issuer's clock a minute fast"] = (Valid, s => (s.Payload["iat"], s.Payload["nbf"]) = (s.Now + 60, s.Now + 60)),
        ["issued for this verifier among others"] = (Valid, s => s.Payload["aud"] = new JsonArray("https://other.example", Specimen.Audience)),

        ["not a JWT"] = ("malformed", s => s.Intercept = parts => parts[0] = "hello"),
        ["no tilde"] = ("malformed", s => s.Intercept = parts => parts.RemoveRange(1, parts.Count - 1)),
        ["no last tilde"] = ("malformed", s => s.Intercept = parts => parts.RemoveAt(parts.Count - 1)),
        ["a disclosure that is no array"] = ("malformed", s => s.Hidden[0] = "name"),
        ["a W3C credential"] = ("unsupported_format", s => (s.Payload["vc"], s.Intercept) = (new JsonObject(), parts => parts.RemoveRange(1, parts.Count - 1))),
        ["a W3C presentation"] = ("unsupported_format", s => (s.Payload["vp"], s.Intercept) = (new JsonObject(), parts => parts.RemoveRange(1, parts.Count - 1))),
        ["another typ"] = ("wrong_typ", s => s.Header["typ"] = "statuslist+jwt"),
        ["no typ"] = ("wrong_typ", s => s.Header.Remove("typ")),

        ["alg none"] = ("algorithm_not_allowed", s => (s.Header["alg"], s.Signer) = ("none", null)),
        ["alg HS256"] = ("algorithm_not_allowed", s => s.Header["alg"] = "HS256"),
        ["alg none in the binding"] = ("algorithm_not_allowed", s => (s.BindingHeader["alg"], s.Holder) = ("none", null)),
        ["digests by MD5"] = ("algorithm_not_allowed", s => s.Payload["_sd_alg"] = "md5"),
        ["an unknown issuer"] = ("untrusted_issuer", s => (s.Payload["iss"], s.Signer) = ("https://stranger.example", Specimen.StrangerKey)),
        ["no issuer"] = ("untrusted_issuer", s => s.Payload.Remove("iss")),
        ["an unknown signer"] = ("unknown_key", s => (s.Header["kid"], s.Signer) = ("#two", Specimen.StrangerKey)),
        ["a stranger under the issuer's kid"] = ("invalid_signature", s => s.Signer = Specimen.StrangerKey),
        ["a stranger who brings his key"] = ("invalid_signature", s => (s.Header["jwk"], s.Signer) = (Specimen.StrangerKey.Public.ToJson(), Specimen.StrangerKey)),
        ["an alg that is not the key's"] = ("invalid_signature", s => s.Header["alg"] = "EdDSA"),
        ["a critical extension"] = ("invalid_signature", s => s.Header["crit"] = new JsonArray("b64")),
        ["a withdrawn key"] = ("key_compromised", s => s.Trusted = s.Trusted with { Compromised = true }),

        ["a disclosure dropped on the way"] = ("wrong_sd_hash", s => s.Intercept = parts => parts.RemoveAt(1)),
        ["a disclosure repeated"] = ("repeated_disclosure", s => s.Choose = parts => parts.Add(parts[0])),
        ["a disclosure invented"] = ("invalid_disclosure", s => s.Choose = parts => parts.Add(Encoded("""["s9","vip",true]"""))),
        ["a disclosure altered"] = ("invalid_disclosure", s => s.Choose = parts => parts[0] = Encoded("""["s0","name","Another Person"]""")),
        ["a disclosure without its parent"] = ("invalid_disclosure", s => s.Choose = parts => parts.RemoveAt(1)),
        ["a digest twice"] = ("invalid_disclosure", s => s.Payload["_sd"].AsArray().Add("@2")),
        ["a disclosure over a plain claim"] = ("invalid_disclosure", s => s.Hidden[0][1] = "card"),
        ["a disclosure named _sd"] = ("invalid_disclosure", s => s.Hidden[0][1] = "_sd"),
        ["an element with a name"] = ("invalid_disclosure", s => s.Hidden[4].AsArray().Insert(1, "name")),
        ["a member with no name"] = ("invalid_disclosure", s => s.Hidden[0].AsArray().RemoveAt(1)),
        ["a disclosable nbf"] = ("invalid_disclosure", s => s.Hidden[0] = new JsonArray("s0", "nbf", s.Now)),
        ["a disclosable part of status"] = ("invalid_disclosure", s => (s.Payload["_sd"], s.Payload["status"]["_sd"]) = (new JsonArray("@1"), new JsonArray("@0"))),

        ["no vct"] = ("invalid_claim", s => s.Payload.Remove("vct")),
        ["an exp in words"] = ("invalid_claim", s => s.Payload["exp"] = "never"),
        ["expired"] = ("expired", s => s.Payload["exp"] = s.Now),
        ["not valid yet"] = ("not_yet_valid", s => s.Payload["nbf"] = s.Now + 61),
        ["issued in the future"] = ("not_yet_valid", s => s.Payload["iat"] = s.Now + 61),
        ["issued for another verifier"] = ("wrong_audience", s => s.Payload["aud"] = "https://other.example"),

        ["the binding taken off"] = ("key_binding_required", s => s.Binding = null),
        ["no binding, with only a nonce asked"] = ("key_binding_required", s => (s.Binding, s.Challenge) = (null, new(Nonce: Specimen.Nonce))),
        ["no binding, with only an audience asked"] = ("key_binding_required", s => (s.Binding, s.Challenge) = (null, new(Specimen.Audience))),
        ["a credential bound to no key"] = ("no_holder_key", s => s.Payload.Remove("cnf")),
        ["another key"] = ("wrong_holder_key", s => s.Holder = Specimen.StrangerKey),
        ["another key, with no binding demanded"] = ("wrong_holder_key", s => (s.Holder, s.Challenge) = (Specimen.StrangerKey, new())),
        ["a binding of another typ"] = ("invalid_key_binding", s => s.BindingHeader["typ"] = "JWT"),
        ["a binding with no iat"] = ("invalid_key_binding", s => s.Binding.Remove("iat")),
        ["a binding for several audiences"] = ("invalid_key_binding", s => s.Binding["aud"] = new JsonArray(Specimen.Audience)),
        ["another nonce"] = ("wrong_nonce", s => s.Binding["nonce"] = "other"),
        ["another audience"] = ("wrong_audience", s => s.Binding["aud"] = "https://other.example"),
        ["a stale binding"] = ("stale_key_binding", s => s.Binding["iat"] = s.Now - 301),
        ["a binding from the future"] = ("stale_key_binding", s => s.Binding["iat"] = s.Now + 301),
        ["an expired binding"] = ("stale_key_binding", s => s.Binding["exp"] = s.Now),

        ["revoked"] = ("revoked", s => s.SetStatus(1)),
        ["suspended"] = ("suspended", s => s.SetStatus(2)),
        ["a status of the issuer's own"] = ("unknown_status", s => s.SetStatus(3)),
        ["an expired list"] = ("status_list_expired", s => s.List["exp"] = s.Now),
        ["no status, from an issuer that always gives one"] = ("status_unavailable", s => s.Payload.Remove("status")),
        ["another kind of status"] = ("status_unavailable", s => s.Payload["status"] = Json("""{ "identifier_list": {} }""")),
        ["an index beyond the list"] = ("status_unavailable", s => s.Payload["status"]["status_list"]["idx"] = 64),
        ["a negative index"] = ("status_unavailable", s => s.Payload["status"]["status_list"]["idx"] = -1),
        ["a list that is not there"] = ("status_unavailable", s => s.Payload["status"]["status_list"]["uri"] = "https://ministry.example/other"),
        ["another list in its place"] = ("status_unavailable", s => s.List["sub"] = "https://ministry.example/other"),
        ["a stranger's list"] = ("status_unavailable", s => s.ListSigner = Specimen.StrangerKey),
        ["an unsigned list"] = ("status_unavailable", s => (s.ListHeader["alg"], s.ListSigner) = ("none", null)),
        ["a list of another typ"] = ("status_unavailable", s => s.ListHeader["typ"] = "JWT"),
        ["a saved list that never expires"] = ("status_unavailable", s => s.List.Remove("exp")),
    };

    public static TheoryData<string> Names => [.. Table.Keys];

    [Fact]
    public async Task An_unbent_presentation_gives_its_claims()
    {
        var claims = (await new Specimen().VerifyAsync()).Claims;

        Assert.Equal("Sample Person", (string)claims["name"]);
        AssertSame(Json("""{ "value": 12.5, "currency": "PHP" }"""), claims["amount"]);
        Assert.Equal(["rice", "oil"], claims["goods"].Each("kind"));
        Assert.DoesNotContain("_sd", claims.ToJsonString());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Each_is_judged_for_its_own_reason(string name)
    {
        var specimen = new Specimen();
        Table[name].Bend(specimen);

        var answer = (await specimen.VerifyAsync()).ToJson();

        Assert.Equal(Table[name].Code, (string)answer["error"] ?? Valid);
        Assert.Equal(Table[name].Code is Valid, answer.ContainsKey("claims"));
    }

    [Fact]
    public void The_manual_lists_every_code_and_no_other()
    {
        var section = File.ReadAllText(Path.Combine(Repository.Root, "docs", "verifying.md")).Split("\n## ").Single(part => part.StartsWith("Error codes", StringComparison.Ordinal));

        Assert.Equal(Enum.GetValues<Rejection>().Select(Finding.Spelled), Regex.Matches(section, @"^\| `(\w+)` \|", RegexOptions.Multiline).Select(row => row.Groups[1].Value));
    }
}
