using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Issuant.Application.Deliveries.Providers;
using Issuant.Domain.Deliveries;

namespace Issuant.Application.Webhooks;

/// <summary>Standard Webhooks, to the one address that the operator set. There are two keys while one replaces the other.</summary>
internal sealed class WebhookSender(Uri url, IReadOnlyList<byte[]> keys)
{
    private Attempt? _gone;

    public async Task<Attempt> PostAsync(Notice notice, CancellationToken cancellation)
    {
        if (_gone is not null)
            return _gone;

        var timestamp = TimeProvider.System.GetUtcNow().ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        var signed = Encoding.UTF8.GetBytes($"{notice.Id}.{timestamp}.{notice.Body}");
        using var request = new HttpRequestMessage(HttpMethod.Post, url) { Content = new StringContent(notice.Body, Encoding.UTF8, "application/json") };
        request.Headers.Add("webhook-id", notice.Id);
        request.Headers.Add("webhook-timestamp", timestamp);
        request.Headers.Add("webhook-signature", string.Join(' ', keys.Select(key => $"v1,{Convert.ToBase64String(HMACSHA256.HashData(key, signed))}")));

        using var response = await ProviderHttp.SendAsync(request, cancellation);
        return (int)response.StatusCode switch
        {
            410 => _gone = response.Failed(DeliveryFailure.RecipientRefused),
            // The receiver may choke on this one notice, which must not hold up the rest.
            400 or 404 or 409 or 422 or 500 => response.Failed(DeliveryFailure.Deferred),
            _ => response.Judge() is { Failure: not DeliveryFailure.Rejected } attempt ? attempt : response.Failed(DeliveryFailure.Deferred),
        };
    }
}
