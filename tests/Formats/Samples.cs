using System.Buffers.Text;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Tests.Support;

namespace Issuant.Tests.Formats;

/// <summary>Inputs for the formats' tests: published, random and bent.</summary>
internal static class Samples
{
    private static readonly string[] Names = ["a", "b", "c", "اسم"];
    private static readonly string[] Texts = ["", "مريم", "សុខា", "👩🏽‍🌾", "O'Neil \"Jo\" \\ <b>", "a~b.c\0\n\u2028"];

    public static JsonNode Vectors(string file) => JsonNode.Parse(File.ReadAllText(Repository.SharedFile($"vectors/{file}")))!;

    public static JsonObject Json(string text) => JsonNode.Parse(text)!.AsObject();

    public static string Encoded(string text) => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(text));

    public static void AssertSame(JsonNode? expected, JsonNode? actual) =>
        Assert.True(JsonNode.DeepEquals(expected, actual), $"Expected {expected?.ToJsonString()}\nbut got {actual?.ToJsonString()}");

    public static void AssertRefused(string cause, Func<object> read) =>
        Assert.Contains(cause, Assert.Throws<FormatException>(read).Message, StringComparison.Ordinal);

    public static JsonObject RandomObject(Random random, int depth = 3) =>
        new(Names.Where(_ => random.Next(4) > 0).Select(name => KeyValuePair.Create(name, RandomValue(random, depth))));

    public static string RandomPath(Random random) =>
        string.Join('.', random.GetItems(Names, random.Next(1, 4)).Select(name => random.Next(4) == 0 ? $"{name}[]" : name));

    /// <summary>Reads damaged copies of a text. Each is accepted, or refused with a plain FormatException.</summary>
    public static void Bend(string text, Action<string> read)
    {
        string[] splinters = ["", "A", "_", "0", ".", "~", "=", " ", "#", "\"", "\\", "\\ud800", "[", "{", "}", ",", "null", "\0", "é", "\ud800"];
        var random = new Random(1);
        var refused = 0;
        for (var i = 0; i < 1000; i++)
        {
            var at = random.Next(text.Length);
            var rest = random.Next(10) == 0 ? "" : text[Math.Min(text.Length, at + random.Next(4))..];
            if (Record.Exception(() => read(text[..at] + splinters[random.Next(splinters.Length)] + rest)) is not { } fault)
                continue;

            Assert.True(fault is FormatException { InnerException: null }, fault.ToString());
            Assert.Matches(@"^[ !#-\[\]-~]{10,120}$", fault.Message);
            refused++;
        }
        Assert.NotEqual(0, refused);
    }

    private static JsonNode? RandomValue(Random random, int depth) => random.Next(depth > 0 ? 8 : 4) switch
    {
        0 => null,
        1 => random.Next(2) == 0,
        2 => random.NextInt64(),
        3 => Texts[random.Next(Texts.Length)],
        4 or 5 => new JsonArray([.. Enumerable.Range(0, random.Next(4)).Select(_ => RandomValue(random, depth - 1))]),
        _ => RandomObject(random, depth - 1),
    };
}
