using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Formats;
using Issuant.Formats.Verification;

namespace Issuant.Application.Verification;

/// <summary>Fetches a listed issuer's keys and status lists, from its own origins alone.</summary>
internal sealed class OtherIssuer(ListedIssuer listed, TimeProvider clock) : ITrustedIssuer, IDisposable
{
    public const int MaxKeyBytes = 256 * 1024;
    public const int MaxListBytes = 4 << 20;
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);
    private const int MaxKeptSeconds = 300;
    private const int UsualTtlSeconds = 60;

    private readonly HttpClient _http = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        UseProxy = !listed.KeysUrl.IsLoopback,
        PooledConnectionLifetime = TimeSpan.FromSeconds(MaxKeptSeconds),
    });

    private readonly Fetched<IssuerKeys> _keys = new(clock);
    private readonly Fetched<SignedStatusList> _lists = new(clock);

    public bool AlwaysGivesStatus => false;

    public ValueTask<IssuerKeys> KeysAsync() => new(_keys.GetAsync(listed.Id, async () =>
    {
        try
        {
            return (await FetchKeysAsync(), MaxKeptSeconds);
        }
        catch (FormatException fault)
        {
            throw new RejectedException(Rejection.KeysUnavailable, $"The issuer's keys cannot be had. {fault.Message}");
        }
    }));

    public ValueTask<SignedStatusList> StatusListAsync(string uri, IssuerKeys keys) => new(_lists.GetAsync(uri, async () =>
    {
        try
        {
            var list = SignedStatusList.Read(Encoding.UTF8.GetString(await FetchAsync(uri, "application/statuslist+jwt", MaxListBytes)).Trim(), uri, keys);
            var left = list.ExpiresAt - clock.GetUtcNow().ToUnixTimeSeconds() ?? MaxKeptSeconds;
            return (list, Math.Min(Math.Min(list.TtlSeconds ?? UsualTtlSeconds, left), MaxKeptSeconds));
        }
        catch (FormatException fault)
        {
            throw new RejectedException(Rejection.StatusUnavailable, $"The status list cannot be had. {fault.Message}");
        }
    }));

    public void Dispose() => _http.Dispose();

    private async Task<IssuerKeys> FetchKeysAsync()
    {
        async Task<JsonObject> JsonAsync(string url) => JsonText.ParseObject(await FetchAsync(url, "application/json, application/did+json, */*", MaxKeyBytes));

        var document = await JsonAsync(listed.KeysUrl.AbsoluteUri);
        if (listed.IsDid)
            return KeyDocuments.OfDid(listed.Id, document);
        if (document.Text("issuer") != listed.Id)
            throw new FormatException("The metadata is another issuer's.");
        return (document["jwks"], document.Text("jwks_uri")) switch
        {
            ({ } keySet, null) => KeyDocuments.OfKeySet(listed.Id, keySet),
            (null, { } url) => KeyDocuments.OfKeySet(listed.Id, await JsonAsync(url)),
            _ => throw new FormatException("The metadata must have either jwks or jwks_uri."),
        };
    }

    /// <exception cref="FormatException">For every failure, saying which.</exception>
    private async Task<byte[]> FetchAsync(string address, string accept, int maxBytes)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, listed.Allowed(address) ?? throw new FormatException("Its address is not at one of the issuer's listed origins."));
        request.Headers.Accept.ParseAdd(accept);
        using var deadline = new CancellationTokenSource(Patience, clock);
        try
        {
            using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, deadline.Token);
            if (response.StatusCode is not HttpStatusCode.OK)
                throw new FormatException($"Its server answered {(int)response.StatusCode}.");
            await response.Content.LoadIntoBufferAsync(maxBytes, deadline.Token);
            return await response.Content.ReadAsByteArrayAsync(deadline.Token);
        }
        catch (Exception fault) when (fault is HttpRequestException or IOException or OperationCanceledException)
        {
            throw new FormatException(
                deadline.IsCancellationRequested ? $"Its server took more than {Patience.TotalSeconds} seconds."
                : fault is HttpRequestException { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded } ? $"It is larger than {maxBytes / 1024} KiB."
                : "Its server cannot be reached, or broke off.");
        }
    }
}
