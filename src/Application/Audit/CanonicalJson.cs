using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Issuant.Domain;

namespace Issuant.Application.Audit;

/// <summary>
/// The one spelling of an event's data that is hashed, whatever jsonb or a serialiser made of it: members in ordinal
/// order, no spaces, the least escaping, and a digest in place of each sealed value. It must never change.
/// </summary>
internal static class CanonicalJson
{
    public static string Of(ReadOnlyMemory<byte> json)
    {
        using var document = JsonDocument.Parse(json);
        return Append(new StringBuilder(json.Length), document.RootElement).ToString();
    }

    public static string Quote(string text) => AppendQuoted(new StringBuilder(), text).ToString();

    private static StringBuilder Append(StringBuilder text, JsonElement value)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                text.Append('{');
                foreach (var (i, (name, member)) in value.EnumerateObject().Select(member => (member.Name, member.Value)).OrderBy(member => member.Name, StringComparer.Ordinal).Index())
                    Append(AppendQuoted(text.Append(i > 0 ? "," : ""), name).Append(':'), member);
                return text.Append('}');
            case JsonValueKind.Array:
                text.Append('[');
                foreach (var (i, item) in value.EnumerateArray().Index())
                    Append(text.Append(i > 0 ? "," : ""), item);
                return text.Append(']');
            case JsonValueKind.String when value.GetString() is { } words:
                return AppendQuoted(text, words.StartsWith(Sealed.Prefix, StringComparison.Ordinal)
                    ? Sealed.Prefix + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(words)))
                    : words);
            default:
                return text.Append(value.GetRawText());
        }
    }

    private static StringBuilder AppendQuoted(StringBuilder text, string words)
    {
        text.Append('"');
        foreach (var letter in words)
        {
            _ = letter switch
            {
                '"' or '\\' => text.Append('\\').Append(letter),
                '\n' => text.Append("\\n"),
                < ' ' => text.Append(CultureInfo.InvariantCulture, $"\\u{(int)letter:x4}"),
                _ => text.Append(letter),
            };
        }

        return text.Append('"');
    }
}
