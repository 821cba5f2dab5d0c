using System.Text.Json.Nodes;

namespace Issuant.Tests.Verification;

/// <summary>Seeded damage, to JSON's structure and to text.</summary>
internal sealed class Fuzzer(int seed)
{
    private static readonly string[] Names = ["_sd", "...", "_sd_alg", "aud", "nbf", "crit", "kid", "jwk", "sd_hash", "amount", "d", ""];
    private static readonly string[] Splinters = ["", "A", "_", ".", "~", "~~", "=", " ", "#", ":", "%", "%00", "%ff", "&", "\"", "\\", "[", "{", "\0", "é", "\ud800"];
    private static readonly string[] Values =
    [
        "null", "true", "0", "-1", "1.5", "8", "2147483648", "1e400", "-1e400", "99999999999999999999999", "[]", "{}", "[null]", "[[]]", """{"...": null}""", """{"...": "@4"}""", """{"_sd": ["@4"]}""",
        "\"\"", "\"#\"", "\"@2\"", "\"_sd\"", "\"none\"", "\"AAAA\"", "\"\\u0000\"", "\"did:key:z\"", "\"did:jwk:e30\"", $"\"{new string('A', 43)}\"", $"{new string('[', 31)}{new string(']', 31)}",
    ];

    private readonly Random _random = new(seed);

    public T Pick<T>(IReadOnlyList<T> items) => items[_random.Next(items.Count)];

    /// <summary>Replaces, removes, adds or damages one value somewhere in one of the trees.</summary>
    public void Mutate(params JsonNode[] trees)
    {
        var parent = Pick([.. trees.SelectMany(Containers)]);
        var (count, step) = (parent is JsonObject all ? all.Count : parent.AsArray().Count, _random.Next(5));
        var at = _random.Next(Math.Max(count, 1));
        var value = step == 2 && count > 0 && parent[at] is JsonValue old && old.TryGetValue(out string text) ? Damage(text).Replace("\ud800", "") : JsonNode.Parse(Pick(Values));
        if (step == 0 || count == 0)
        {
            (parent as JsonArray)?.Add(value);
            (parent as JsonObject)?.TryAdd(Pick(Names), value);
        }
        else if (step == 1)
        {
            (parent as JsonArray)?.RemoveAt(at);
            (parent as JsonObject)?.RemoveAt(at);
        }
        else
        {
            parent[at] = value;
        }
    }

    public string Damage(string text)
    {
        var at = _random.Next(text.Length + 1);
        return _random.Next(8) switch
        {
            0 => text[..at],
            1 => text[..at] + text[_random.Next(text.Length + 1)..],
            _ => text[..at] + Pick(Splinters) + text[Math.Min(text.Length, at + _random.Next(3))..],
        };
    }

    // Deep values are left alone, or they would draw most of the damage.
    private static IEnumerable<JsonNode> Containers(JsonNode node) => node is null or JsonValue || node.GetPath().Count(letter => letter is '.' or '[') > 5
        ? []
        : (node is JsonObject members ? members.Select(member => member.Value) : node.AsArray()).SelectMany(Containers).Prepend(node);
}
