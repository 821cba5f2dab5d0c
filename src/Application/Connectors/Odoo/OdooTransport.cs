using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Formats;

namespace Issuant.Application.Connectors.Odoo;

/// <summary>
/// Carries calls to Odoo by JSON-2 where it has that, and by JSON-RPC elsewhere. Threads may share it.
/// </summary>
internal sealed class OdooTransport(RegistrySettings settings) : IDisposable
{
    public const int MaxAnswerBytes = 64 << 20;

    private const int MaxAttempts = 3;

    // Odoo's workers give a request 120 seconds.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(130);

    // A redirect would take the key to an address that the operator never named.
    private readonly HttpClient _http = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        UseProxy = !settings.Url.IsLoopback,
        AutomaticDecompression = DecompressionMethods.All,
        ActivityHeadersPropagator = null,
        ConnectTimeout = TimeSpan.FromSeconds(15),
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
    })
    {
        Timeout = Patience,
        MaxResponseContentBufferSize = MaxAnswerBytes,
    };

    /// <summary>Set only where calls go by JSON-RPC.</summary>
    private long? _userId;

    public string Protocol => _userId is null ? "JSON-2" : "JSON-RPC";

    /// <summary>Whether Odoo has JSON-2, but was given a password.</summary>
    public bool WantsApiKey { get; private set; }

    /// <summary>The time of the last answer by Odoo's clock, which is the one that dates its rows.</summary>
    public DateTimeOffset ServerTime { get; private set; }

    public async Task SignInAsync(CancellationToken cancellation)
    {
        var question = new JsonObject { ["allfields"] = new JsonArray("id"), ["attributes"] = new JsonArray("type") };
        var probe = await PostJson2Async("res.partner", "fields_get", question, cancellation);
        if (probe.Status is HttpStatusCode.OK && OdooAnswer.Member(probe.Body, "id").ValueKind is JsonValueKind.Object)
        {
            _userId = null;
            return;
        }

        // JSON-2 takes no password, so a key that it refuses may still be good here.
        JsonArray arguments = [settings.Database, settings.Login, settings.Key, new JsonObject()];
        var answer = await PostRpcAsync("common", "authenticate", arguments, cancellation);
        if (probe.Status is HttpStatusCode.Unauthorized && answer.Status is not HttpStatusCode.OK)
            throw RegistryException.SignIn();

        _userId = UserIdIn(answer);
        WantsApiKey = probe.Status is HttpStatusCode.Unauthorized;
    }

    /// <param name="first">The name of the argument that JSON-RPC wants by position, if there is one.</param>
    public async Task<JsonElement> CallAsync(
        string model, string method, JsonObject arguments, string? first, CancellationToken cancellation)
    {
        arguments["context"] = new JsonObject { ["active_test"] = false };
        if (_userId is not { } userId)
            return (await PostJson2Async(model, method, arguments, cancellation)).Json2Result(model);

        JsonArray positional = [];
        if (first is not null)
        {
            var value = arguments[first];
            arguments.Remove(first);
            positional.Add(value);
        }

        JsonArray call = [settings.Database, userId, settings.Key, model, method, positional, arguments];
        return (await PostRpcAsync("object", "execute_kw", call, cancellation)).RpcResult(model);
    }

    public void Dispose() => _http.Dispose();

    private static long UserIdIn(OdooAnswer answer)
    {
        try
        {
            var result = answer.RpcResult("res.users");
            return result.ValueKind is JsonValueKind.Number ? result.GetInt64() : throw RegistryException.SignIn();
        }
        catch (RegistryException problem) when (problem.Fault is RegistryFault.Failed)
        {
            // A database that is not Odoo's has no users.
            throw RegistryException.UnknownDatabase();
        }
    }

    private Task<OdooAnswer> PostJson2Async(
        string model, string method, JsonObject arguments, CancellationToken cancellation) =>
        PostAsync($"json/2/{Uri.EscapeDataString(model)}/{method}", arguments, AddKey, cancellation);

    private void AddKey(HttpRequestHeaders headers)
    {
        // Only a password can hold more than a header may, and JSON-2 takes no password.
        if (!$"{settings.Key}{settings.Database}".All(character => character is > ' ' and <= '~'))
            return;

        headers.Authorization = new AuthenticationHeaderValue("bearer", settings.Key);
        headers.Add("X-Odoo-Database", settings.Database);
    }

    private Task<OdooAnswer> PostRpcAsync(
        string service, string method, JsonArray arguments, CancellationToken cancellation)
    {
        var body = new JsonObject
        {
            ["jsonrpc"] = "2.0",
            ["id"] = 1,
            ["method"] = "call",
            ["params"] = new JsonObject { ["service"] = service, ["method"] = method, ["args"] = arguments },
        };
        return PostAsync("jsonrpc", body, addHeaders: null, cancellation);
    }

    private async Task<OdooAnswer> PostAsync(
        string path, JsonObject body, Action<HttpRequestHeaders>? addHeaders, CancellationToken cancellation)
    {
        var url = $"{settings.Url.AbsoluteUri.TrimEnd('/')}/{path}";
        var bytes = JsonText.ToUtf8(body);
        for (var attempt = 1; ; attempt++)
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, url);
            request.Content = new ByteArrayContent(bytes) { Headers = { ContentType = new("application/json") } };
            addHeaders?.Invoke(request.Headers);
            try
            {
                using var response = await _http.SendAsync(request, cancellation);
                ServerTime = response.Headers.Date ?? DateTimeOffset.UtcNow;
                return new(response.StatusCode, Parse(await response.Content.ReadAsByteArrayAsync(cancellation)));
            }
            catch (HttpRequestException fault) when (fault.InnerException is IOException && attempt < MaxAttempts)
            {
                // Odoo's own server closes each connection without saying so, and the next call may race with that.
            }
            catch (HttpRequestException fault)
            {
                throw RegistryException.Outage(CauseOf(fault));
            }
            catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
            {
                throw RegistryException.Outage("it does not answer in time");
            }
        }
    }

    private static JsonElement Parse(byte[] body)
    {
        try
        {
            return JsonElement.Parse(body);
        }
        catch (JsonException)
        {
            return default;
        }
    }

    private static string CauseOf(HttpRequestException fault) => fault.HttpRequestError switch
    {
        HttpRequestError.NameResolutionError => "its host name is not known",
        HttpRequestError.SecureConnectionError => "TLS fails, as it does with a certificate that is not trusted",
        HttpRequestError.ConfigurationLimitExceeded => $"an answer is over {MaxAnswerBytes >> 20} MB",
        HttpRequestError.ConnectionError when fault.InnerException is SocketException socket =>
            $"the connection fails with {socket.SocketErrorCode}",
        _ => "the connection broke",
    };
}
