using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Formats;

namespace Issuant.Application.Connectors.Odoo;

/// <summary>Carries calls to Odoo by JSON-2 where it has that, and by JSON-RPC elsewhere. Threads may share it.</summary>
internal sealed class OdooTransport(RegistrySettings settings) : IDisposable
{
    public const int MaxAnswerBytes = 64 << 20;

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

    private async Task<OdooAnswer> PostJson2Async(
        string model, string method, JsonObject arguments, CancellationToken cancellation)
    {
        using var request = NewRequest($"json/2/{Uri.EscapeDataString(model)}/{method}", arguments);

        // Only a password can hold more than a header may, and JSON-2 takes no password.
        if (settings.Key.All(IsPlain) && settings.Database.All(IsPlain))
        {
            request.Headers.Authorization = new AuthenticationHeaderValue("bearer", settings.Key);
            request.Headers.Add("X-Odoo-Database", settings.Database);
        }

        return await SendAsync(request, cancellation);
    }

    private static bool IsPlain(char character) => character is > ' ' and <= '~';

    private async Task<OdooAnswer> PostRpcAsync(
        string service, string method, JsonArray arguments, CancellationToken cancellation)
    {
        var body = new JsonObject
        {
            ["jsonrpc"] = "2.0",
            ["id"] = 1,
            ["method"] = "call",
            ["params"] = new JsonObject { ["service"] = service, ["method"] = method, ["args"] = arguments },
        };
        using var request = NewRequest("jsonrpc", body);
        return await SendAsync(request, cancellation);
    }

    private HttpRequestMessage NewRequest(string path, JsonObject body) =>
        new(HttpMethod.Post, $"{settings.Url.AbsoluteUri.TrimEnd('/')}/{path}")
        {
            Content = new ByteArrayContent(JsonText.ToUtf8(body)) { Headers = { ContentType = new("application/json") } },
        };

    private async Task<OdooAnswer> SendAsync(HttpRequestMessage request, CancellationToken cancellation)
    {
        try
        {
            using var response = await _http.SendAsync(request, cancellation);
            ServerTime = response.Headers.Date ?? DateTimeOffset.UtcNow;
            return new(response.StatusCode, Parse(await response.Content.ReadAsByteArrayAsync(cancellation)));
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
        HttpRequestError.SecureConnectionError => "TLS fails, as it does when this machine does not trust the certificate",
        HttpRequestError.ConfigurationLimitExceeded => $"an answer is over {MaxAnswerBytes >> 20} MB",
        HttpRequestError.ConnectionError when fault.InnerException is SocketException socket =>
            $"the connection fails with {socket.SocketErrorCode}",
        _ => "the connection broke",
    };
}
