using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Web;
using Issuant.Formats;

namespace Issuant.Api.Inspect;

/// <summary>Gets the offer out of a link (OpenID4VCI §4.1). It fetches the link's own URL and nothing else, which redeems nothing.</summary>
internal static partial class OfferLink
{
    public const int MaxBytes = 64 * 1024;
    private const int MaxSeconds = 10;

    public static bool Is(string text) => Scheme().IsMatch(text);

    public static async Task<JsonObject> OpenAsync(string link, CancellationToken cancellation)
    {
        var whole = LineBreak().Replace(link, "");
        var query = HttpUtility.ParseQueryString(whole.Split('?', 2) is [_, var parameters] ? parameters : "");
        var offer = JsonText.ParseObject((query.GetValues("credential_offer"), query.GetValues("credential_offer_uri")) switch
        {
            ([var value], null) => Encoding.UTF8.GetBytes(value),
            (null, [var url]) => await FetchAsync(url, cancellation),
            _ => throw new FormatException("An offer link has one credential_offer or one credential_offer_uri."),
        });
        return offer.Text("credential_issuer") is null ? throw new FormatException("The offer names no credential_issuer.") : offer;
    }

    private static async Task<byte[]> FetchAsync(string address, CancellationToken cancellation)
    {
        if (!Uri.TryCreate(address, UriKind.Absolute, out var url) || url is not ({ Scheme: "https" } or { Scheme: "http", IsLoopback: true }))
            throw new FormatException("The offer's URL must be https: plain http is only for localhost.");

        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(TimeSpan.FromSeconds(MaxSeconds));
        using var http = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = !url.IsLoopback }) { DefaultRequestHeaders = { { "Accept", "application/json" } } };
        try
        {
            using var response = await http.GetAsync(url, HttpCompletionOption.ResponseHeadersRead, deadline.Token);
            return response.StatusCode switch
            {
                HttpStatusCode.OK => await InspectCommand.ReadAsync(await response.Content.ReadAsStreamAsync(deadline.Token), MaxBytes, deadline.Token),
                HttpStatusCode.NotFound or HttpStatusCode.Gone => throw new IOException($"{url.Authority} has no such open offer. It may be redeemed, cancelled or expired."),
                >= HttpStatusCode.MultipleChoices and < HttpStatusCode.BadRequest => throw new IOException($"{url.Authority} answered with a redirect, which is not followed."),
                var status => throw new IOException($"{url.Authority} answered {(int)status}."),
            };
        }
        catch (HttpRequestException fault)
        {
            throw new IOException($"The offer could not be fetched from {url.Authority}: {fault.GetBaseException().Message}");
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new IOException($"{url.Authority} did not answer within {MaxSeconds} seconds.");
        }
    }

    [GeneratedRegex("^[A-Za-z][A-Za-z0-9+.-]*:[/?]")]
    private static partial Regex Scheme();

    [GeneratedRegex(@"[\r\n]\s*")]
    private static partial Regex LineBreak();
}
