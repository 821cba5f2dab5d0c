using System.Buffers;
using System.Text.Json.Nodes;
using Issuant.Formats;

namespace Issuant.Api.Http;

internal static class Bodies
{
    /// <exception cref="BadHttpRequestException">It is longer than the limit.</exception>
    public static async Task<byte[]> ReadAllAsync(this HttpRequest request, int limit)
    {
        for (var length = request.ContentLength ?? 0; length <= limit;)
        {
            var read = await request.BodyReader.ReadAsync(request.HttpContext.RequestAborted);
            length = read.Buffer.Length;
            var whole = read.IsCompleted && length <= limit ? read.Buffer.ToArray() : null;
            request.BodyReader.AdvanceTo(whole is null ? read.Buffer.Start : read.Buffer.End, read.Buffer.End);
            if (whole is not null)
                return whole;
        }

        throw TooLarge(limit);
    }

    public static BadHttpRequestException TooLarge(int limit) => new($"The body must be at most {limit} bytes.", StatusCodes.Status413PayloadTooLarge);

    /// <exception cref="FormatException">It is not a JSON object.</exception>
    public static async Task<JsonObject> ReadObjectAsync(this HttpRequest request, int limit)
    {
        var body = await request.ReadAllAsync(limit);
        // Windows tools put a byte-order mark before a saved file (RFC 8259 §8.1).
        return JsonText.ParseObject(body is [0xEF, 0xBB, 0xBF, ..] ? body.AsSpan(3) : body);
    }

    public static IResult Json(JsonNode body, int status = StatusCodes.Status200OK, string type = "application/json") =>
        Results.Text(JsonText.ToUtf8(body), type, status);

    /// <summary>An object without its null members.</summary>
    public static JsonObject Present(this JsonObject members)
    {
        foreach (var absent in members.Where(member => member.Value is null).Select(member => member.Key).ToArray())
            members.Remove(absent);
        return members;
    }

    /// <summary>An array, or null in place of an empty one.</summary>
    public static JsonArray? OrNone(this IEnumerable<JsonNode> items) => new JsonArray([.. items]) is { Count: > 0 } array ? array : null;
}
