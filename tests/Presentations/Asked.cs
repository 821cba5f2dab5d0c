using System.Text.Json;
using System.Text.Json.Nodes;
using System.Web;
using Issuant.Formats.Jose;
using Issuant.Tests.Support;
using Issuant.Tests.Verification;

namespace Issuant.Tests.Presentations;

/// <summary>A presentation request, as its asker and a wallet that has scanned it see it.</summary>
internal sealed record Asked(TestIssuer Issuer, string Key, string Id, string Link, Jwt Request)
{
    public const string Route = "/api/v1/presentation-requests";

    public string RequestUri => RequestUriIn(Link);

    public static async Task<Asked> NewAsync(TestIssuer issuer, string key, params string[] claims)
    {
        var made = (await issuer.SendAsync("POST", Route, JsonSerializer.Serialize(new { credentialType = "EntitlementCredential", claims }), bearer: key)).Ok();
        return await ScanAsync(issuer, (string)made["uri"]) with { Key = key, Id = (string)made["id"] };
    }

    public static async Task<Asked> ScanAsync(TestIssuer issuer, string link) => new(issuer, null, null, link, Jwt.Parse((await issuer.GetAsync(RequestUriIn(link))).Text));

    public string Says(string name) => (string)Request.Payload[name];

    public string PresentationOf(Holding holding, params string[] claims) => holding.Present(Says("client_id"), Says("nonce"), claims);

    public string Form(string vpToken) => $"state={Says("state")}&vp_token={HttpUtility.UrlEncode(vpToken)}";

    public Task<Reply> PostAsync(string form) => Issuer.SendAsync("POST", Says("response_uri"), form, "application/x-www-form-urlencoded");

    public Task<Reply> AnswerAsync(string presentation) => PostAsync(Form(new JsonObject { ["credential"] = new JsonArray(presentation) }.ToJsonString()));

    public Task<Reply> ReadAsync() => Issuer.SendAsync("GET", $"{Route}/{Id}", bearer: Key);

    /// <summary>The state, and the error code if there is one.</summary>
    public async Task<string> OutcomeAsync()
    {
        var result = (await ReadAsync()).Ok();
        return $"{result["state"]} {result["error"]}".Trim();
    }

    private static string RequestUriIn(string link) => HttpUtility.ParseQueryString(new Uri(link).Query)["request_uri"];
}
