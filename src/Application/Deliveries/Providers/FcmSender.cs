using System.Buffers.Text;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Domain.Deliveries;
using Issuant.Formats;

namespace Issuant.Application.Deliveries.Providers;

/// <summary>Firebase Cloud Messaging, HTTP v1, as a service account (RFC 7523).</summary>
internal sealed class FcmSender(Uri baseUrl, Uri tokenUrl, string project, string account, string privateKeyPem) : ISender
{
    private const string Scope = "https://www.googleapis.com/auth/firebase.messaging";
    private const string ErrorDetail = "type.googleapis.com/google.firebase.fcm.v1.FcmError";

    private Grant? _grant;

    public async Task<Attempt> SendAsync(string address, Letter letter, CancellationToken cancellation)
    {
        if (_grant is not { } grant || grant.RenewAt <= TimeProvider.System.GetUtcNow())
        {
            using var answer = await AskForGrantAsync(cancellation);
            if (await answer.JsonAsync(cancellation) is not { } granted || granted.Text("access_token") is not { } token)
                return answer.Failed((int)answer.StatusCode is 400 or 401 or 403 ? DeliveryFailure.Unauthorized : DeliveryFailure.Unavailable);
            _grant = grant = new(token, TimeProvider.System.GetUtcNow().AddSeconds(((int?)granted["expires_in"] ?? 0) - 60));
        }

        var message = new { token = address, notification = new { title = letter.Subject, body = letter.Text }, data = letter.Data };
        using var request = new HttpRequestMessage(HttpMethod.Post, $"{baseUrl.AbsoluteUri.TrimEnd('/')}/v1/projects/{Uri.EscapeDataString(project)}/messages:send");
        request.Headers.Authorization = new("Bearer", grant.Token);
        request.Content = new StringContent(JsonSerializer.Serialize(new { message }), Encoding.UTF8, "application/json");

        using var response = await ProviderHttp.SendAsync(request, cancellation);
        if (response.StatusCode is HttpStatusCode.Unauthorized)
            _grant = null;
        return response.IsSuccessStatusCode ? Attempt.Taken : Judge(response, await response.JsonAsync(cancellation));
    }

    private static Attempt Judge(HttpResponseMessage response, JsonObject? answer)
    {
        var details = ((answer?["error"] as JsonObject)?["details"] as JsonArray ?? []).OfType<JsonObject>();
        return (details.FirstOrDefault(detail => detail.Text("@type") is ErrorDetail)?.Text("errorCode"), response.Judge()) switch
        {
            ("UNREGISTERED", _) => response.Failed(DeliveryFailure.RecipientRefused),
            ("SENDER_ID_MISMATCH" or "THIRD_PARTY_AUTH_ERROR", _) => response.Failed(DeliveryFailure.Rejected),
            (_, { Failure: DeliveryFailure.RateLimited, RetryAfter: null } attempt) => attempt with { RetryAfter = TimeSpan.FromSeconds(60) },
            (_, { Failure: DeliveryFailure.Unavailable, RetryAfter: null } attempt) => attempt with { RetryAfter = TimeSpan.FromSeconds(10) },
            (_, var attempt) => attempt,
        };
    }

    private async Task<HttpResponseMessage> AskForGrantAsync(CancellationToken cancellation)
    {
        static string Part(object json) => Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(json));

        var now = TimeProvider.System.GetUtcNow().ToUnixTimeSeconds();
        var signed = $"{Part(new { alg = "RS256", typ = "JWT" })}.{Part(new { iss = account, aud = tokenUrl.AbsoluteUri, scope = Scope, iat = now, exp = now + 3600 })}";
        using var key = RSA.Create();
        key.ImportFromPem(privateKeyPem);

        using var request = new HttpRequestMessage(HttpMethod.Post, tokenUrl);
        request.Content = new FormUrlEncodedContent(new Dictionary<string, string>
        {
            ["grant_type"] = "urn:ietf:params:oauth:grant-type:jwt-bearer",
            ["assertion"] = $"{signed}.{Base64Url.EncodeToString(key.SignData(Encoding.ASCII.GetBytes(signed), HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1))}",
        });
        return await ProviderHttp.SendAsync(request, cancellation);
    }

    private sealed record Grant(string Token, DateTimeOffset RenewAt);
}
