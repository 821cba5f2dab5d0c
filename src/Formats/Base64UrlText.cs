using System.Buffers;
using System.Buffers.Text;
using System.Text.Json.Nodes;

namespace Issuant.Formats;

/// <summary>Base64url as RFC 7515 §2 has it: no padding and no white space, so a value has one spelling.</summary>
internal static class Base64UrlText
{
    private static readonly SearchValues<char> Alphabet =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_");

    public static string Encode(JsonNode json) => Base64Url.EncodeToString(JsonText.ToUtf8(json));

    /// <summary>Decodes the text; <paramref name="what"/> names it in the error.</summary>
    public static byte[] Decode(ReadOnlySpan<char> text, string what)
    {
        var bytes = new byte[Base64Url.GetMaxDecodedLength(text.Length)];
        if (text.ContainsAnyExcept(Alphabet) || Base64Url.DecodeFromChars(text, bytes, out _, out _) != OperationStatus.Done)
            throw new FormatException($"The {what} is not unpadded base64url.");
        return bytes;
    }

    public static JsonNode? DecodeJson(ReadOnlySpan<char> text, string what)
    {
        var utf8 = Decode(text, what);
        try
        {
            return JsonText.Parse(utf8);
        }
        catch (FormatException fault)
        {
            throw new FormatException($"The {what} cannot be read. {fault.Message}");
        }
    }

    public static JsonObject DecodeObject(ReadOnlySpan<char> text, string what) =>
        DecodeJson(text, what) as JsonObject ?? throw new FormatException($"The {what} is not a JSON object.");
}
