using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Domain.Deliveries;

namespace Issuant.Application.Deliveries.Providers;

internal static class ProviderHttp
{
    private const int MaxAnswerBytes = 64 * 1024;
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromHours(1);

    // A redirect would take a link or a secret to an address that the operator never named.
    private static readonly HttpClient Client = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        ActivityHeadersPropagator = null,
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
    });

    public static Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellation) =>
        Client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);

    /// <summary>Null where the answer is no JSON object, as from a proxy in the way.</summary>
    public static async Task<JsonObject?> JsonAsync(this HttpResponseMessage response, CancellationToken cancellation)
    {
        try
        {
            await response.Content.LoadIntoBufferAsync(MaxAnswerBytes, cancellation);
            return JsonNode.Parse(await response.Content.ReadAsByteArrayAsync(cancellation)) as JsonObject;
        }
        catch (Exception fault) when (fault is JsonException or HttpRequestException)
        {
            return null;
        }
    }

    /// <summary>What the status alone says.</summary>
    public static Attempt Judge(this HttpResponseMessage response) => (int)response.StatusCode switch
    {
        >= 200 and < 300 => Attempt.Taken,
        401 or 402 or 403 => response.Failed(DeliveryFailure.Unauthorized),
        429 => response.Failed(DeliveryFailure.RateLimited),
        404 or 408 or < 400 or >= 500 => response.Failed(DeliveryFailure.Unavailable),
        _ => response.Failed(DeliveryFailure.Rejected),
    };

    public static Attempt Failed(this HttpResponseMessage response, DeliveryFailure failure)
    {
        var asked = response.Headers.RetryAfter?.Delta ?? response.Headers.RetryAfter?.Date - TimeProvider.System.GetUtcNow();
        return new(failure, asked > LongestRetryAfter ? LongestRetryAfter : asked > TimeSpan.Zero ? asked : null, $"HTTP {(int)response.StatusCode}");
    }
}
