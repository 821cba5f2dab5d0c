using System.Text;
using System.Text.Json.Nodes;
using Issuant.Formats;
using static Issuant.Tests.Formats.Samples;

namespace Issuant.Tests.Formats;

public class JsonTextTests
{
    [Theory]
    [InlineData("", "malformed")]
    [InlineData("""{"a":1,}""", "malformed at line 1")]
    [InlineData("""{} {}""", "malformed")]
    [InlineData("""[]""", "not an object")]
    [InlineData("""null""", "not an object")]
    [InlineData("""{"a":1,"a":1}""", "twice")]
    [InlineData("""{"x":[{"a":1,"\u0061":2}]}""", "twice")]
    [InlineData("""{"x":["\ud800"]}""", "lone surrogate")]
    [InlineData("""{"\udc00":1}""", "lone surrogate")]
    public void Bad_json_is_refused_with_its_cause(string json, string cause) => AssertRefused(cause, () => Parse(json));

    [Fact]
    public void Bad_utf8_is_refused() => AssertRefused("UTF-8", () => JsonText.ParseObject([.. "{\"a\":\""u8, 0xc3, .. "\"}"u8]));

    [Fact]
    public void Depth_and_size_are_limited()
    {
        static string Nested(int arrays) => $"{{\"a\":{new string('[', arrays)}1{new string(']', arrays)}}}";

        Assert.Single(Parse(Nested(31)));
        AssertRefused("nested", () => Parse(Nested(32)));
        AssertRefused("larger", () => JsonText.ParseObject(new byte[JsonText.MaxBytes + 1]));
    }

    [Fact]
    public void Output_is_compact_and_keeps_letters_and_digits_as_they_are() => Assert.Equal(
        """{"a":"مريم+<é>","n":12345678901234567890.10}""",
        Encoding.UTF8.GetString(JsonText.ToUtf8(Parse("""{ "a": "مريم+<é>", "n": 12345678901234567890.10 }"""))));

    [Fact]
    public void Any_object_survives_a_round_trip()
    {
        var random = new Random(1);
        foreach (var json in Enumerable.Range(0, 200).Select(_ => RandomObject(random)))
            AssertSame(json, JsonText.ParseObject(JsonText.ToUtf8(json)));
    }

    [Fact]
    public void What_parses_can_be_read_without_a_fault() =>
        Bend("""{"a":{"b":"c\u00e9","bA":[1.5,null]},"aA":"\ud83d\ude00"}""", json => JsonText.ToUtf8(Parse(json).DeepClone()));

    [Theory]
    [InlineData("1700000000", null, 1700000000L)]
    [InlineData("1700000000.9", null, 1700000000L)]
    [InlineData("1.7e9", null, 1700000000L)]
    [InlineData("\"17\"", "17", null)]
    [InlineData("-1", null, null)]
    [InlineData("1e999", null, null)]
    [InlineData("253402300800", null, null)]
    [InlineData("null", null, null)]
    [InlineData("[\"a\"]", null, null)]
    public void A_member_is_read_only_as_its_own_kind(string value, string? text, long? seconds)
    {
        var json = Parse($"{{\"v\":{value}}}");
        Assert.Equal((text, seconds), (json.Text("v"), json.Seconds("v")));
    }

    [Fact]
    public void Seconds_are_read_from_an_object_built_in_code()
    {
        var json = new JsonObject { ["int"] = 1, ["long"] = 2L };
        Assert.Equal((1, 2, null), (json.Seconds("int"), json.Seconds("long"), json.Seconds("absent")));
    }

    private static JsonObject Parse(string json) => JsonText.ParseObject(Encoding.UTF8.GetBytes(json));
}
