using Issuant.Formats;
using Issuant.Formats.Dids;
using Issuant.Formats.Jose;
using SimpleBase;
using static Issuant.Tests.Formats.Samples;

namespace Issuant.Tests.Formats;

public class DidTests
{
    // The P-256 example of the did:key specification.
    private const string P256Did = "did:key:zDnaerDaTF5BXEavCrfRZEk316dpbLsfPDZ3WJ5hRTPFU2169";

    private static readonly PublicJwk P256Key = PublicJwk.Parse(Json("""
        {"kty":"EC","crv":"P-256","x":"fyNYMN0976ci7xqiSdag3buk-ZCwgXU4kz9XNkBlNUI","y":"hW2ojTNfH7Jbi8--CJUo3OCbH3y5n91g-IMA9MLMbTU"}
        """));

    [Theory]
    [InlineData("https://Issuer.example:443/", "did:web:issuer.example")]
    [InlineData("http://localhost:8080", "did:web:localhost%3A8080")]
    [InlineData("https://issuer.example:8443/a/B/", "did:web:issuer.example%3A8443:a:B")]
    [InlineData("https://issuer.example/a:b/c%20d/~é", "did:web:issuer.example:a%3Ab:c%20d:%7E%C3%A9")]
    [InlineData("https://bücher.example", "did:web:xn--bcher-kva.example")]
    public void A_did_web_keeps_the_port_and_the_path(string url, string did)
    {
        Assert.Equal(did, DidWeb.From(new Uri(url)));
        Assert.Equal($"{did}:beneficiary:x%3A1", DidWeb.From(new Uri(url), "beneficiary", "x:1"));
    }

    [Fact]
    public void A_url_that_a_did_web_cannot_name_is_refused()
    {
        AssertRefused("query", () => DidWeb.From(new Uri("https://issuer.example/?a")));
        AssertRefused("segment", () => DidWeb.From(new Uri("https://issuer.example"), ".."));
    }

    [Fact]
    public void The_published_p256_did_key_names_its_key()
    {
        Assert.Equal(P256Key, KeyDid.Resolve(P256Did));
        Assert.Equal(P256Did, KeyDid.DidKey(P256Key));
    }

    [Theory]
    [InlineData(Algorithms.ES256, "did:key:zDn")]
    [InlineData(Algorithms.EdDSA, "did:key:z6Mk")]
    public void Any_key_comes_back_from_its_dids(string algorithm, string start)
    {
        for (var i = 0; i < 30; i++)
        {
            using var key = PrivateKey.Generate(algorithm);
            var (didKey, didJwk) = (KeyDid.DidKey(key.Public), KeyDid.DidJwk(key.Public));

            Assert.StartsWith(start, didKey, StringComparison.Ordinal);
            Assert.All([didKey, $"{didKey}#{didKey[8..]}", didJwk, $"{didJwk}#0"], did => Assert.Equal(key.Public, KeyDid.Resolve(did)));
        }
    }

    [Fact]
    public void A_point_whose_y_starts_with_a_zero_byte_is_decompressed()
    {
        var key = PublicJwk.Parse(Json("""
            {"kty":"EC","crv":"P-256","x":"-lk37WJWxqGMSGFwe_bWM-ipoonw6vCf8dvN6atDsW8","y":"ANr_YNkqZ7FCBBkRGfhY9gNSrVQOkuqM1-0M5vcRrBc"}
            """));
        Assert.Equal(key, KeyDid.Resolve(KeyDid.DidKey(key)));
    }

    [Fact]
    public void A_did_key_may_hold_a_jwk() =>
        Assert.Equal(P256Key, KeyDid.Resolve(DidKeyOf([0xd1, 0xd6, 0x03, .. JsonText.ToUtf8(P256Key.ToJson())])));

    [Fact]
    public void A_bad_did_is_refused_with_its_cause()
    {
        AssertRefused("neither a did:jwk", () => KeyDid.Resolve("did:web:issuer.example"));
        AssertRefused("fragment", () => KeyDid.Resolve($"{P256Did}#0"));
        AssertRefused("fragment", () => KeyDid.Resolve($"{KeyDid.DidJwk(P256Key)}#1"));
        AssertRefused("base58btc", () => KeyDid.Resolve("did:key:z0OIl"));
        AssertRefused("neither an Ed25519", () => KeyDid.Resolve(DidKeyOf([0xe7, 0x01, 2, .. new byte[32]])));
        AssertRefused("32 bytes", () => KeyDid.Resolve(DidKeyOf([0xed, 0x01, .. new byte[31]])));
        AssertRefused("compressed", () => KeyDid.Resolve(DidKeyOf([0x80, 0x24, 4, .. new byte[64]])));
        AssertRefused("not a point", () => KeyDid.Resolve(DidKeyOf([0x80, 0x24, 2, .. new byte[31], 1])));
        AssertRefused("longer", () => KeyDid.Resolve(P256Did + new string('a', KeyDid.MaxLength)));
    }

    [Fact]
    public void A_bent_did_causes_no_fault()
    {
        Bend(P256Did, did => KeyDid.Resolve(did));
        Bend(KeyDid.DidJwk(P256Key), did => KeyDid.Resolve(did));
    }

    private static string DidKeyOf(byte[] multicodec) => $"did:key:z{Base58.Bitcoin.Encode(multicodec)}";
}
