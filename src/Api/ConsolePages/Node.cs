using System.Text.Json;

namespace Issuant.Api.ConsolePages;

/// <summary>A part of a GraphQL answer. What is null or was not asked for is absent, and so is all that is under it.</summary>
internal readonly struct Node(JsonElement json)
{
    public bool Exists => json.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public string? Text => !Exists ? null : json.ValueKind is JsonValueKind.String ? json.GetString() : json.GetRawText();

    public long Number => Exists ? json.GetInt64() : 0;

    public bool IsTrue => json.ValueKind is JsonValueKind.True;

    public DateTimeOffset Time => json.GetDateTimeOffset();

    /// <summary>The elements of a list, or the nodes of a connection.</summary>
    public IReadOnlyList<Node> Items => json.ValueKind switch
    {
        JsonValueKind.Array => [.. json.EnumerateArray().Select(item => new Node(item))],
        JsonValueKind.Object => this["nodes"].Items,
        _ => [],
    };

    public Node this[string name] => json.ValueKind is JsonValueKind.Object && json.TryGetProperty(name, out var member) ? new(member) : default;

    public bool Is(params string[] values) => values.Contains(Text);

    /// <summary>Every plain value under it, each with its path, as in amount.value.</summary>
    public IEnumerable<(string Path, string Text)> Leaves(string path = "") => json.ValueKind switch
    {
        JsonValueKind.Object => json.EnumerateObject().SelectMany(member => new Node(member.Value).Leaves(path is "" ? member.Name : $"{path}.{member.Name}")),
        JsonValueKind.Array => Items.SelectMany((item, i) => item.Leaves($"{path}[{i}]")),
        _ => Text is { } text ? [(path, text)] : [],
    };

    public static Node Parse(string json) => new(JsonElement.Parse(json));

    public override string ToString() => Text ?? "";
}
