using System.Buffers.Text;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Vault;

namespace Issuant.Application.Types;

/// <summary>
/// Stored fingerprints are compared with new ones for ever: a change to this spelling would supersede every credential.
/// It therefore depends on no serialiser, on no version of jq, and on no order of members.
/// </summary>
internal static class Fingerprints
{
    public static string Of(
        JsonObject claims,
        IReadOnlyList<string> cosmetic,
        DateTimeOffset? notAfter,
        SecretKey personKey,
        DateTimeOffset? notBefore = null)
    {
        var text = new StringBuilder("claims/").Append(notAfter?.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture));
        if (notBefore is { } start)
            text.Append(CultureInfo.InvariantCulture, $"/from{start.ToUnixTimeSeconds()}");
        Spell(claims, "", cosmetic, text);
        return Base64Url.EncodeToString(personKey.Mac(text.ToString()).AsSpan(0, 16));
    }

    private static void Spell(JsonNode? value, string path, IReadOnlyList<string> cosmetic, StringBuilder text)
    {
        if (cosmetic.Contains(path))
            return;

        switch (value)
        {
            case JsonObject members:
                foreach (var (name, member) in members.OrderBy(member => member.Key, StringComparer.Ordinal))
                {
                    // A member with nothing but cosmetic claims in it counts as absent.
                    var start = text.Length;
                    var opened = text.Append(CultureInfo.InvariantCulture, $"{{{name.Length}:{name}").Length;
                    Spell(member, path is "" ? name : $"{path}.{name}", cosmetic, text);
                    text.Length = text.Length == opened ? start : text.Append('}').Length;
                }

                break;
            case JsonArray items:
                text.Append('[');
                foreach (var item in items)
                    Spell(item, $"{path}[]", cosmetic, text.Append(','));
                text.Append(']');
                break;
            default:
                text.Append(Scalar(value));
                break;
        }
    }

    private static string Scalar(JsonNode? value) => value?.GetValueKind() switch
    {
        JsonValueKind.String when value.GetValue<string>() is var words => string.Create(CultureInfo.InvariantCulture, $"s{words.Length}:{words}"),
        JsonValueKind.Number => string.Create(CultureInfo.InvariantCulture, $"n{BitConverter.DoubleToInt64Bits(value.GetValue<double>() + 0.0):x}"),
        JsonValueKind.True => "t",
        JsonValueKind.False => "f",
        _ => "-",
    };
}
