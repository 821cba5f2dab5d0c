using System.Net;
using System.Text.Json.Nodes;
using Issuant.Api.Hosting;
using Issuant.Application;
using Issuant.Formats;
using Issuant.Formats.Jose;

namespace Issuant.Api.Doctor;

/// <summary>Fetches what a wallet and a verifier would, from where they would.</summary>
internal sealed class AddressChecks(Settings settings, Action<Finding> say)
{
    private const string Address = "Base URL";
    private const string Did = "DID document";
    private const string PassItOn = "Have the proxy pass this path on to Issuant unchanged, with no redirect and no cache.";

    private readonly PublicUrls _urls = new(settings.BaseUrl);

    public async Task RunAsync(PublicJwk[]? keys, CancellationToken cancellation)
    {
        using var http = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false }) { Timeout = DoctorCommand.Patience, MaxResponseContentBufferSize = JsonText.MaxBytes };
        try
        {
            say(await BaseUrlAsync(http, cancellation));
            say(await DocumentAsync(http, keys, cancellation));
        }
        catch (Exception fault) when (fault is HttpRequestException or TaskCanceledException && !cancellation.IsCancellationRequested)
        {
            say(Finding.Fail(Address, $"No answer from {_urls.Issuer}: {fault.GetBaseException().Message}", fault is HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError }
                ? "Give the proxy a current certificate for this name, with its whole chain."
                : "Start the service, and check Issuant__BaseUrl, its DNS record and the proxy."));
        }
    }

    private async Task<Finding> BaseUrlAsync(HttpClient http, CancellationToken cancellation)
    {
        var metadataUrl = new Uri(settings.BaseUrl, $"/.well-known/openid-credential-issuer{_urls.Path}");
        using var ready = await http.GetAsync($"{_urls.Issuer}/health/ready", cancellation);
        return (ready.StatusCode, (await ObjectAtAsync(http, metadataUrl, cancellation))?.Text("credential_issuer")) switch
        {
            (HttpStatusCode.ServiceUnavailable, _) => Finding.Fail(Address, $"The service at {_urls.Issuer} is not ready.", "See that it runs and reaches its database. Its log says why not."),
            (not HttpStatusCode.OK, _) => Finding.Fail(Address, $"{_urls.Issuer}/health/ready answers {(int)ready.StatusCode}.", $"Check Issuant__BaseUrl. {PassItOn}"),
            (_, null) => Finding.Fail(Address, $"Wallets find no metadata at {metadataUrl}.", PassItOn),
            var (_, issuer) when issuer != _urls.Issuer => Finding.Fail(Address, $"The service at {_urls.Issuer} calls itself {issuer}.", "Give every node, and this command, the same Issuant__BaseUrl."),
            _ when settings.BaseUrl.IsLoopback => Finding.Warn(Address, $"{_urls.Issuer} answers, but no phone can reach it.", "Set Issuant__BaseUrl to a public https address before you issue for real."),
            _ => Finding.Ok(Address, $"{_urls.Issuer} is ready, and wallets find its metadata."),
        };
    }

    private async Task<Finding> DocumentAsync(HttpClient http, PublicJwk[]? keys, CancellationToken cancellation)
    {
        var url = new Uri(_urls.Path is "" ? $"{_urls.Issuer}/.well-known/did.json" : $"{_urls.Issuer}/did.json");
        if (await ObjectAtAsync(http, url, cancellation) is not { } document || document.Text("id") != _urls.Did)
            return Finding.Fail(Did, $"Verifiers find none for {_urls.Did} at {url}.", PassItOn);
        if (keys is null)
            return Finding.Warn(Did, "It is there, but its keys were not compared with the database's.", "Mend the database first.");

        JsonNode?[] published = [.. (document["verificationMethod"] as JsonArray ?? []).Select(method => (method as JsonObject)?["publicKeyJwk"])];
        return published.Length == keys.Length && keys.All(key => published.Any(jwk => JsonNode.DeepEquals(jwk, key.ToJson())))
            ? Finding.Ok(Did, $"{_urls.Did} publishes the database's signing keys, and no others.")
            : Finding.Fail(Did, "Its keys are not the database's signing keys.", "Stop caching it, or serving a copy of it, and see that the base URL leads to this deployment.");
    }

    private static async Task<JsonObject?> ObjectAtAsync(HttpClient http, Uri url, CancellationToken cancellation)
    {
        using var response = await http.GetAsync(url, cancellation);
        try
        {
            return response.IsSuccessStatusCode ? JsonText.ParseObject(await response.Content.ReadAsByteArrayAsync(cancellation)) : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }
}
