using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Issuant.Tests.Support;

namespace Issuant.Tests.Portal;

/// <summary>Someone with cookies and no script, whose requests go to each node by turns. The nodes must be in memory.</summary>
internal sealed partial class Visitor(params TestIssuer[] nodes)
{
    private int _turn;

    public ConcurrentDictionary<string, string> Cookies { get; init; } = new();

    /// <summary>The address after the last redirect.</summary>
    public string At { get; private set; }

    public string FormToken { get; set; }

    public Task<Reply> GetAsync(string path) => SendAsync("GET", path, null);

    public Task<Reply> PostAsync(string path, params (string Name, string Value)[] fields) => SendAsync(
        "POST", path, string.Join('&', fields.Append((Name: "__RequestVerificationToken", Value: FormToken ?? "")).Select(field => $"{field.Name}={Uri.EscapeDataString(field.Value)}")));

    public async Task<Reply> AskForCodeAsync(string id)
    {
        await GetAsync("/my/sign-in");
        return await PostAsync("/my/sign-in", ("id", id));
    }

    public Task<Reply> TypeCodeAsync(string code) => PostAsync("/my/code", ("code", code));

    public async Task<Reply> FollowLinkAsync(string link)
    {
        await GetAsync(link);
        return await PostAsync(link);
    }

    public async Task<bool> IsSignedInAsync() => (await GetAsync("/my/credentials")).Text.Contains("/my/sign-out");

    public Task<Reply> RequestAsync(string recordId) => PostAsync("/my/credentials", ("record", recordId), ("type", "EntitlementCredential"));

    private async Task<Reply> SendAsync(string method, string url, string form)
    {
        var node = nodes[Interlocked.Increment(ref _turn) % nodes.Length];
        var reply = await node.SendAsync(method, url, form, "application/x-www-form-urlencoded", headers: ("Cookie", string.Join("; ", Cookies.Select(cookie => $"{cookie.Key}={cookie.Value}"))));
        foreach (Match cookie in SetCookie().Matches(reply.Headers.GetValueOrDefault("Set-Cookie", "")))
            Cookies[cookie.Groups[1].Value] = cookie.Groups[2].Value;

        if (reply.Status == 302)
        {
            var next = new Uri(new Uri(node.BaseUrl), reply.Headers["Location"]).AbsoluteUri;
            Assert.StartsWith($"{node.BaseUrl}/", next);
            return await SendAsync("GET", next[node.BaseUrl.Length..], null);
        }

        (At, FormToken) = (url, Token().Match(reply.Text) is { Success: true } token ? token.Groups[1].Value : FormToken);
        return reply;
    }

    [GeneratedRegex(@"(issuant\.[\w.]+)=([^;]*)")]
    private static partial Regex SetCookie();

    [GeneratedRegex("""name="__RequestVerificationToken" type="hidden" value="([^"]+)""")]
    internal static partial Regex Token();
}

internal static partial class PortalCalls
{
    private static int _numbers = 2_000_000;

    /// <summary>The sample entitlement, for a new person with a number of their own.</summary>
    public static JsonObject Reachable() => Samples.Entitlement().With("partner_id.mobile", $"+1202{Interlocked.Increment(ref _numbers)}");

    public static string Mobile(this JsonObject record) => (string)record["partner_id"]["mobile"];

    public static async Task<string> LinkAsync(this TestIssuer issuer, JsonObject record) =>
        (string)(await issuer.SendAsync("POST", "/api/v1/portal-links", JsonSerializer.Serialize(new { subjectId = record.SubjectId() }), bearer: TestIssuer.AdminKey)).Ok()["url"];

    public static string OfferPage(this JsonNode offer) => $"/o/{TestWallet.OfferUrl(offer).Split('/')[^1]}";

    public static async Task<string> RecordIdAsync(this TestIssuer issuer, JsonObject record) =>
        $"{await issuer.Service<Application.People.PeopleDirectory>().FindRecordAsync("spp.entitlement", record.Code(), CancellationToken.None)}";

    /// <summary>The offer behind a page's "Open in wallet" button.</summary>
    public static JsonObject OfferOn(Reply page, string address) => new() { ["id"] = address.Split('/')[^1], ["uri"] = WebUtility.HtmlDecode(WalletUri().Match(page.Text).Value) };

    /// <summary>All of an answer that could tell two apart.</summary>
    public static string Telling(this Reply reply) => $"{reply.Status} {string.Join(' ', reply.Headers.Keys.Order())} {Visitor.Token().Replace(reply.Text, "")}";

    [GeneratedRegex("openid-credential-offer:[^\"]+")]
    private static partial Regex WalletUri();
}
