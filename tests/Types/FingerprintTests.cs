using System.Buffers.Text;
using System.Text.Json.Nodes;
using Issuant.Application.Types;
using Issuant.Application.Vault;

namespace Issuant.Tests.Types;

public sealed class FingerprintTests
{
    private static readonly SecretKey Key = new(new byte[32]);

    [Fact]
    public void The_spelling_never_changes_because_stored_fingerprints_are_compared_for_ever()
    {
        var spelled = "claims/86400{1:a[,t,f,-,s2:ñ\"]}{1:b{1:cn3ff8000000000000}}";

        Assert.Equal(
            Base64Url.EncodeToString(Key.Mac(spelled).AsSpan(0, 16)),
            Fingerprints.Of(JsonNode.Parse("""{"b":{"c":1.5},"a":[true,false,null,"ñ\""]}""").AsObject(), [], DateTimeOffset.UnixEpoch.AddDays(1), Key));
    }

    [Theory]
    [InlineData("""{"a":1,"b":2}""", """{"b":2.0,"a":1e0}""", true)]
    [InlineData("""{"a":1,"label":"x"}""", """{"a":1}""", true)]
    [InlineData("""{"a":1,"place":{"name":"x"}}""", """{"a":1}""", true)]
    [InlineData("""{"items":[{"n":1,"name":"x"}]}""", """{"items":[{"n":1,"name":"y"}]}""", true)]
    [InlineData("""{"a":1}""", """{"a":"1"}""", false)]
    [InlineData("""{"a":[1,2]}""", """{"a":[2,1]}""", false)]
    [InlineData("""{"a":"x","b":"y"}""", """{"a":"x}{1:bs1:y"}""", false)]
    public void Only_claims_that_matter_tell_two_apart(string a, string b, bool same)
    {
        static string Of(string json) => Fingerprints.Of(JsonNode.Parse(json).AsObject(), ["label", "place.name", "items[].name"], null, Key);

        Assert.Equal(same, Of(a) == Of(b));
    }
}
