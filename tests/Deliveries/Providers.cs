using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Issuant.Tests.Deliveries;

/// <summary>Twilio and FCM as documented: each refuses a request of another form, and gives its errors for certain recipients.</summary>
internal sealed partial class Providers : IAsyncDisposable
{
    public const string OptedOut = "+12025550110";
    public const string NoMobile = "+12025550114";
    public const string BusyOnce = "+12025550129";
    public const string DownOnce = "+12025550153";
    public static readonly string MessagingService = $"MG{new string('0', 32)}";
    private const string AuthToken = "an-auth-token-for-tests";
    private const string AccessToken = "an-access-token-for-tests";
    private const string Account = "sender@fictional.example";
    private static readonly string Sid = $"AC{new string('0', 32)}";

    private readonly RSA _key = RSA.Create(2048);
    private readonly string _accountFile = Path.GetTempFileName();
    private readonly ConcurrentDictionary<string, bool> _seen = new();
    private StandIn _server;

    public ConcurrentQueue<(string To, string Body)> Texts { get; } = new();

    public ConcurrentQueue<JsonNode> Pushes { get; } = new();

    public int Grants => _server.Calls.Count(call => call.Path is "/token");

    public Dictionary<string, string> Twilio => new()
    {
        ["Issuant:Twilio:BaseUrl"] = _server.Url,
        ["Issuant:Twilio:AccountSid"] = Sid,
        ["Issuant:Twilio:AuthToken"] = AuthToken,
        ["Issuant:Twilio:From"] = "+12025550100",
        ["Issuant:Twilio:PerSecond"] = "100",
    };

    public Dictionary<string, string> Fcm => new() { ["Issuant:Fcm:BaseUrl"] = _server.Url, ["Issuant:Fcm:ServiceAccountFile"] = _accountFile };

    public static async Task<Providers> StartAsync()
    {
        var providers = new Providers();
        providers._server = await StandIn.StartAsync(providers.Route);
        var account = new { project_id = "fictional", client_email = Account, private_key = providers._key.ExportPkcs8PrivateKeyPem(), token_uri = $"{providers._server.Url}/token" };
        await File.WriteAllTextAsync(providers._accountFile, JsonSerializer.Serialize(account));
        return providers;
    }

    public async ValueTask DisposeAsync()
    {
        await _server.DisposeAsync();
        _key.Dispose();
        File.Delete(_accountFile);
    }

    private Answer Route(Call call) => (call.Method, call.Path, call.Header("Content-Type").Split(';')[0]) switch
    {
        ("POST", "/token", "application/x-www-form-urlencoded") => Grant(call),
        ("POST", "/v1/projects/fictional/messages:send", "application/json") => Push(call),
        ("POST", var path, "application/x-www-form-urlencoded") when path == $"/2010-04-01/Accounts/{Sid}/Messages.json" => Text(call),
        _ => new(404),
    };

    private Answer Text(Call call)
    {
        var (to, body) = (call.Form("To"), call.Form("Body"));
        Answer Error(int status, int code) => new(status, new { code, message = $"The 'To' number {to} was refused.", more_info = "", status });

        var error = call.Header("Authorization") != $"Basic {Convert.ToBase64String(Encoding.ASCII.GetBytes($"{Sid}:{AuthToken}"))}" ? Error(401, 20003)
            : !E164().IsMatch(to ?? "") ? Error(400, 21211)
            : call.Form("MessagingServiceSid") != MessagingService && !E164().IsMatch(call.Form("From") ?? "") ? Error(400, 21603)
            : body is not { Length: > 0 and <= 1600 } ? Error(400, 21602)
            : to is OptedOut ? Error(400, 21610)
            : to is NoMobile ? Error(400, 21614)
            : to is BusyOnce && _seen.TryAdd(to, true) ? Error(429, 20429)
            : to is DownOnce && _seen.TryAdd(to, true) ? Error(503, 20503)
            : null;
        if (error is null)
            Texts.Enqueue((to, body));
        return error ?? new(201, new { sid = "SM0", status = "queued" });
    }

    private Answer Grant(Call call)
    {
        var parts = call.Form("assertion").Split('.');
        var (header, claims) = (JsonNode.Parse(Base64Url.DecodeFromChars(parts[0])), JsonNode.Parse(Base64Url.DecodeFromChars(parts[1])));
        var holds = call.Form("grant_type") is "urn:ietf:params:oauth:grant-type:jwt-bearer" && (string)header["alg"] is "RS256"
            && _key.VerifyData(Encoding.ASCII.GetBytes($"{parts[0]}.{parts[1]}"), Base64Url.DecodeFromChars(parts[2]), HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            && (string)claims["iss"] is Account && (string)claims["aud"] == $"{_server.Url}/token"
            && (string)claims["scope"] is "https://www.googleapis.com/auth/firebase.messaging" && (long)claims["exp"] - (long)claims["iat"] is > 0 and <= 3600;
        return holds ? new(200, new { access_token = AccessToken, expires_in = 3599 }) : new(400, new { error = "invalid_grant" });
    }

    private Answer Push(Call call)
    {
        var message = call.Json["message"];
        var token = (string)message["token"];
        Answer Error(int code, string errorCode) => new(
            code,
            new { error = new { code, message = $"Refused {token}", details = new[] { new JsonObject { ["@type"] = "type.googleapis.com/google.firebase.fcm.v1.FcmError", ["errorCode"] = errorCode } } } },
            ("Retry-After", "1"));

        var error = call.Header("Authorization") != $"Bearer {AccessToken}" ? new(401)
            : call.Body.Length > 4096 || token is null or "malformed" || message["data"].AsObject().Any(pair => pair.Value.GetValueKind() is not JsonValueKind.String) ? Error(400, "INVALID_ARGUMENT")
            : token is "uninstalled" ? Error(404, "UNREGISTERED")
            : token is "of-another-app" ? Error(403, "SENDER_ID_MISMATCH")
            : token is "busy-once" && _seen.TryAdd(token, true) ? Error(429, "QUOTA_EXCEEDED")
            : token is "down-once" && _seen.TryAdd(token, true) ? Error(503, "UNAVAILABLE")
            : token is "grant-ended-once" && _seen.TryAdd(token, true) ? new(401, null, ("Retry-After", "1"))
            : null;
        if (error is null)
            Pushes.Enqueue(message);
        return error ?? new(200, new { name = "projects/fictional/messages/1" });
    }

    [GeneratedRegex(@"^\+[1-9]\d{6,14}\z")]
    private static partial Regex E164();
}
