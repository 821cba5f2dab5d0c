using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Api.Client;

namespace Issuant.Api.Inspect;

/// <summary>Lays out a stranger's text for a terminal, with nothing in it that moves the cursor or reorders a line.</summary>
internal static class Printed
{
    private const int MaxNameWidth = 32;

    private static readonly JsonSerializerOptions Compact = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
    private static readonly JsonSerializerOptions Indented = new(Compact) { WriteIndented = true, NewLine = "\n" };

    public static string Json(JsonObject report) => string.Join('\n', report.ToJsonString(Indented).Split('\n').Select(Terminal.Safe));

    public static string Value(JsonNode? value) => value?.ToJsonString(Compact) ?? "null";

    public static (string Name, string Value) Row(KeyValuePair<string, JsonNode?> member) => (member.Key, Value(member.Value));

    public static string? Table(string title, IEnumerable<(string Name, string Value)> rows)
    {
        (string Name, string Value)[] safe = [.. rows.Select(row => (Terminal.Safe(row.Name), Terminal.Safe(row.Value)))];
        if (safe is [])
            return null;

        var width = Math.Min(safe.Max(row => row.Name.Length), MaxNameWidth);
        return string.Join('\n', safe.Select(row => $"  {row.Name.PadRight(width)}  {row.Value}".TrimEnd()).Prepend(title));
    }

    public static string Page(params string?[] parts) => string.Join("\n\n", parts.OfType<string>());
}
