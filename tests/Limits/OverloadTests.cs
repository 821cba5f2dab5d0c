using System.Net;
using Issuant.Api.Limits;
using Issuant.Api.Pages.Admin;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;

namespace Issuant.Tests.Limits;

public sealed class OverloadTests
{
    private const int Places = 30;

    private static CancellationToken Ct => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_full_node_sheds_the_rest_keeps_room_for_staff_and_recovers()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true, Settings = { ["Issuant:MaxConcurrentRequests"] = $"{Places}" } });
        var held = await issuer.IssueAsync(Samples.Entitlement());

        var tokens = await FillAsync(issuer, $"{TestWallet.Routes}/token", "application/x-www-form-urlencoded", "grant_type=x", Places, beyond: 5);
        var (wallet, verifier, page) = (await issuer.SendAsync("POST", $"{TestWallet.Routes}/nonce"), await issuer.GetAsync(held.ListUri), await issuer.GetAsync("/my/sign-in"));

        Assert.All([wallet, verifier, page], reply => Assert.True(reply.Status == 503 && int.Parse(reply.Headers["Retry-After"], null) is >= 1 and <= 5, reply.Text));
        Assert.Equal(("temporarily_unavailable", 503), (wallet.Error, (int)verifier.Json["status"]));
        Assert.Contains("Wait a minute", page.Text);
        Assert.Equal((200, 200), ((await issuer.GetAsync("/health/live")).Status, (await issuer.GetAsync("/health/ready")).Status));
        Assert.Equal(200, (await issuer.GetAsync("/admin/sign-in")).Status);
        Assert.NotEqual(503, (await issuer.GetAsync("/admin")).Status);
        (await issuer.OrderAsync("revoke", held.Id)).Accepted();

        var batches = await FillAsync(issuer, "/api/v1/records/spp.entitlement/batch", "application/json", """{"records": []}""", LimitServices.BulkAtOnce + LimitServices.BulkWaiting, beyond: 2);
        await issuer.OfferForAsync(Samples.Entitlement());

        Assert.Equal(Enumerable.Repeat(400, Places), await FinishAsync(tokens));
        Assert.Equal(Enumerable.Repeat(200, LimitServices.BulkAtOnce + LimitServices.BulkWaiting), await FinishAsync(batches));
        Assert.Equal(Status.Revoked, await issuer.StatusOfAsync(held));
    }

    [Fact]
    public async Task The_console_takes_two_uploads_at_once_and_none_over_its_size()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true });
        var cookies = new CookieContainer();
        using var browser = new HttpClient(new SocketsHttpHandler { CookieContainer = cookies }) { BaseAddress = new(issuer.BaseUrl) };
        var token = Visitor.Token().Match(await browser.GetStringAsync("/admin/sign-in", Ct)).Groups[1].Value;
        await browser.PostAsync("/admin/sign-in", new FormUrlEncodedContent([new("key", TestIssuer.AdminKey), new("__RequestVerificationToken", token)]), Ct);
        var typeAndSession = $"multipart/form-data; boundary=b\r\nCookie: {cookies.GetCookieHeader(new($"{issuer.BaseUrl}/admin"))}";

        var uploads = await FillAsync(issuer, "/admin/import", typeAndSession, "--b\r\nContent-Disposition: form-data; name=note\r\n\r\n", LimitServices.UploadsAtOnce, beyond: 1);
        Assert.Contains("id=\"import\"", await browser.GetStringAsync("/admin/import", Ct));
        await FinishAsync(uploads);

        // A place is given back a moment after its answer.
        await Eventually.TrueAsync(async () =>
        {
            using var oversize = new RawPost(issuer, "/admin/import", typeAndSession, $"Content-Length: {ImportPage.MaxBytes + (1 << 20)}");
            Assert.True(await oversize.Status is (>= 300 and <= 400) or 503, $"{await oversize.Status}");
            return await oversize.Status is not 503;
        });

        // The largest file gets as far as the page, which misses only its model.
        await Eventually.TrueAsync(async () =>
        {
            var formToken = Visitor.Token().Match(await browser.GetStringAsync("/admin/import", Ct)).Groups[1].Value;
            using var form = new MultipartFormDataContent { { new StringContent(formToken), "__RequestVerificationToken" }, { new ByteArrayContent(new byte[ImportPage.MaxBytes]), "file", "largest.csv" } };
            using var largest = await browser.PostAsync("/admin/import", form, Ct);
            if (largest.StatusCode is HttpStatusCode.ServiceUnavailable)
                return false;
            Assert.Contains("Choose a file, and what its records are.", await largest.Content.ReadAsStringAsync(Ct));
            return true;
        });
    }

    /// <summary>Callers hold back the last byte of their bodies, and so their places. Gives those who were not turned away.</summary>
    private static async Task<RawPost[]> FillAsync(TestIssuer issuer, string path, string type, string body, int places, int beyond)
    {
        // Long enough that the server does not take the wait for a stalled upload.
        var sent = body.PadRight(60_000);
        RawPost[] callers = [.. Enumerable.Range(0, places + beyond).Select(_ => new RawPost(issuer, path, type, $"Content-Length: {sent.Length + 1}"))];
        await Task.WhenAll(callers.Select(caller => caller.SendAsync(sent)));
        await Eventually.TrueAsync(() => Task.FromResult(callers.Count(caller => caller.Status.IsCompleted) >= beyond));

        var answered = callers.ToLookup(caller => caller.Status.IsCompleted);
        Assert.Equal(Enumerable.Repeat(503, beyond), await FinishAsync(answered[true]));
        return [.. answered[false]];
    }

    private static Task<int[]> FinishAsync(IEnumerable<RawPost> callers) => Task.WhenAll(callers.Select(async caller =>
    {
        using (caller)
        {
            await caller.SendAsync(" ");
            return await caller.Status;
        }
    }));
}
