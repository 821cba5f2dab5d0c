using System.Text;
using System.Text.Json.Nodes;
using Issuant.Domain.Deliveries;

namespace Issuant.Application.Deliveries.Providers;

/// <param name="from">A number, a sender id, or a messaging service's SID.</param>
internal sealed class TwilioSender(Uri baseUrl, string accountSid, string authToken, string from) : ISender
{
    public async Task<Attempt> SendAsync(string address, Letter letter, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"{baseUrl.AbsoluteUri.TrimEnd('/')}/2010-04-01/Accounts/{accountSid}/Messages.json");
        request.Headers.Authorization = new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{accountSid}:{authToken}")));
        request.Content = new FormUrlEncodedContent(new Dictionary<string, string>
        {
            ["To"] = address,
            [from is ['M', 'G', ..] && from.Length == 34 ? "MessagingServiceSid" : "From"] = from,
            ["Body"] = letter.Text,
        });

        using var response = await ProviderHttp.SendAsync(request, cancellation);
        if (response.IsSuccessStatusCode || (await response.JsonAsync(cancellation))?["code"] is not JsonValue given || !given.TryGetValue<int>(out var code))
            return response.Judge();

        var attempt = code switch
        {
            21211 or 21614 => response.Failed(DeliveryFailure.InvalidAddress),
            21610 or 21612 => response.Failed(DeliveryFailure.RecipientRefused),
            21611 => response.Failed(DeliveryFailure.RateLimited),
            _ => response.Judge(),
        };
        return attempt with { Code = $"Twilio {code}" };
    }
}
