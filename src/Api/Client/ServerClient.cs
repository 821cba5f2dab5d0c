using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Issuant.Api.Database;
using Issuant.Api.Hosting;
using Issuant.Formats;

namespace Issuant.Api.Client;

/// <summary>The command line's way to a running service. Every failure is a <see cref="StartupException"/> that says what to do.</summary>
internal sealed partial class ServerClient : IDisposable
{
    private const int MaxAttempts = 8;
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    private readonly HttpClient _http;
    private readonly string? _key;

    public ServerClient(string? url, string? key, IConfiguration environment)
    {
        string? Setting(string name) => Filled(environment[name]);

        var listening = AnyHost().Replace(
            Setting("ASPNETCORE_URLS")?.Split(';')[0] ?? (Setting("ASPNETCORE_HTTP_PORTS") is { } ports ? $"http://*:{ports.Split(';')[0]}" : Settings.DefaultUrl), "://localhost");
        var local = listening.TrimEnd('/') + (Uri.TryCreate(Setting("Issuant:BaseUrl"), UriKind.Absolute, out var published) ? published.AbsolutePath.TrimEnd('/') : "");
        var named = Filled(url) ?? Setting("ISSUANT_URL");

        (Url, WasNamed) = ((named ?? local).TrimEnd('/'), named is not null);
        if (!Uri.TryCreate(Url, UriKind.Absolute, out var target) || target is not { Scheme: "http" or "https", Query: "", Fragment: "", UserInfo: "" })
            throw new StartupException("--url or ISSUANT_URL must be the service's base URL, as in https://credentials.example.org.");

        // The local admin key goes to the local service and nowhere else: not to another address, a redirect or a proxy.
        var isLocal = Url.Equals(local, StringComparison.OrdinalIgnoreCase);
        _key = Filled(key) ?? Setting("ISSUANT_KEY") ?? (isLocal ? Setting("Issuant:AdminKey") ?? KeptKey(Setting("Issuant:DataDir") ?? DataFolder.Default) : null);
        if (_key?.Any(letter => letter is <= ' ' or > '~') is true)
            throw new StartupException("The API key holds a space or a character that no key has.");
        _http = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = !isLocal && !target.IsLoopback }) { Timeout = TimeSpan.FromMinutes(5) };
    }

    public string Url { get; }

    /// <summary>Whether the user chose this server, as against falling back on the local one.</summary>
    public bool WasNamed { get; }

    public bool HasKey => _key is not null;

    public Task<JsonObject> GetAsync(string path, CancellationToken cancellation) => JsonAsync(HttpMethod.Get, path, null, cancellation);

    public Task<JsonObject> PostAsync(string path, byte[] json, CancellationToken cancellation) => JsonAsync(HttpMethod.Post, path, json, cancellation);

    /// <summary>A successful response, whose body is still to be read. A 503 or a 429 is tried again, so the request must be safe to repeat.</summary>
    /// <param name="path">Under the base URL, with its leading slash.</param>
    public async Task<HttpResponseMessage> SendAsync(HttpMethod method, string path, byte[]? json, CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            var response = await SendOnceAsync(method, path, json, cancellation);
            if (response.IsSuccessStatusCode)
                return response;

            using var failed = response;
            if (attempt == MaxAttempts || failed.StatusCode is not (HttpStatusCode.ServiceUnavailable or HttpStatusCode.TooManyRequests))
                throw new StartupException(await ExplainAsync(failed, cancellation));

            var pause = failed.Headers.RetryAfter?.Delta ?? TimeSpan.FromSeconds(attempt);
            await Task.Delay(pause < LongestPause ? pause : LongestPause, cancellation);
        }
    }

    public void Dispose() => _http.Dispose();

    private async Task<JsonObject> JsonAsync(HttpMethod method, string path, byte[]? json, CancellationToken cancellation)
    {
        using var response = await SendAsync(method, path, json, cancellation);
        return await BodyAsync(response, cancellation) ?? throw new StartupException($"The answer from {Url} broke off or is not Issuant's. Check --url.");
    }

    private async Task<HttpResponseMessage> SendOnceAsync(HttpMethod method, string path, byte[]? json, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(method, Url + path);
        request.Headers.Authorization = _key is null ? null : new("Bearer", _key);
        request.Content = json is null ? null : new ByteArrayContent(json) { Headers = { ContentType = new("application/json") } };
        try
        {
            return await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        }
        catch (Exception fault) when (fault is HttpRequestException or TaskCanceledException && !cancellation.IsCancellationRequested)
        {
            throw new StartupException($"No answer from {Url}: {fault.GetBaseException().Message.TrimEnd('.')}. Start the service, or name it with --url or ISSUANT_URL.");
        }
    }

    private async Task<string> ExplainAsync(HttpResponseMessage response, CancellationToken cancellation) => response.StatusCode switch
    {
        HttpStatusCode.Unauthorized when _key is null => $"{Url} needs an API key. Give one with --key or ISSUANT_KEY.",
        HttpStatusCode.Unauthorized => $"{Url} does not know this API key. Give another with --key or ISSUANT_KEY.",
        var status => $"{Url} answered {(int)status}. {Terminal.Safe((await BodyAsync(response, cancellation))?.Text("detail") ?? "Check --url.")}",
    };

    private static async Task<JsonObject?> BodyAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        try
        {
            await response.Content.LoadIntoBufferAsync(JsonText.MaxBytes, cancellation);
            return JsonText.ParseObject(await response.Content.ReadAsByteArrayAsync(cancellation));
        }
        catch (Exception fault) when (fault is FormatException or HttpRequestException or IOException)
        {
            return null;
        }
    }

    private static string? KeptKey(string dataDir)
    {
        try
        {
            return Filled(File.ReadAllText(Path.Combine(dataDir, Settings.AdminKeyFile)));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static string? Filled(string? text) => string.IsNullOrWhiteSpace(text) ? null : text.Trim();

    [GeneratedRegex(@"://(\*|\+|0\.0\.0\.0|\[::\])")]
    private static partial Regex AnyHost();
}
