using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Issuant.Application.Deliveries.Providers;

/// <summary>Any SMS provider that takes one HTTP request a message. With no body it is a GET, and a body that is no JSON is a form.</summary>
internal sealed partial class GatewaySender(string url, string? body, IReadOnlyDictionary<string, string> headers) : ISender
{
    public static bool IsJson(string body) => body is ['{' or '[', ..];

    public async Task<Attempt> SendAsync(string address, Letter letter, CancellationToken cancellation)
    {
        string Fill(string template, Func<string, string> escape) => Placeholder().Replace(template, found => escape(found.Value switch
        {
            "{to}" => address,
            "{digits}" => address.TrimStart('+'),
            _ => letter.Text,
        }));

        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, Fill(url, Uri.EscapeDataString));
        request.Content = body is null ? null
            : IsJson(body) ? new StringContent(Fill(body, text => JsonEncodedText.Encode(text).Value), Encoding.UTF8, "application/json")
            : new StringContent(Fill(body, Uri.EscapeDataString), Encoding.UTF8, "application/x-www-form-urlencoded");
        foreach (var (name, value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);

        using var response = await ProviderHttp.SendAsync(request, cancellation);
        return response.Judge();
    }

    [GeneratedRegex(@"\{(to|digits|text)\}")]
    private static partial Regex Placeholder();
}
