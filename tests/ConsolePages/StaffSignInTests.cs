using System.Net;
using System.Text.RegularExpressions;
using Issuant.Api.ConsolePages;
using Issuant.Application.Audit.Verification;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;

namespace Issuant.Tests.ConsolePages;

[Collection(nameof(ConsoleNodes))]
public sealed class StaffSignInTests(ConsoleNodes nodes)
{
    private TestIssuer Issuer => nodes.Issuer;

    [Fact]
    public async Task A_key_signs_in_on_every_node_and_leads_to_the_page_that_was_asked_for()
    {
        var staff = nodes.NewVisitor();

        await staff.SignInWithAsync(TestIssuer.AdminKey, from: "/admin/offers?state=LOCKED");

        Assert.Equal("/admin/offers?state=LOCKED", staff.At);
        Assert.True(await IsSignedInAsync(staff) && await IsSignedInAsync(staff));
        Assert.DoesNotContain(TestIssuer.AdminKey, string.Concat(staff.Cookies.Values) + Issuer.Log.All);
    }

    [Theory]
    [InlineData("")]
    [InlineData("not-a-key")]
    public async Task A_wrong_key_is_told_so(string key)
    {
        var staff = nodes.NewVisitor();

        Assert.Contains("That key is unknown or revoked", (await staff.SignInWithAsync(key)).Says());
        Assert.False(await IsSignedInAsync(staff));
    }

    [Theory]
    [InlineData("https://elsewhere.example/gov/admin/")]
    [InlineData("//elsewhere.example")]
    [InlineData("/gov/my/credentials")]
    public async Task Signing_in_leads_only_into_the_console(string returnUrl)
    {
        var staff = nodes.NewVisitor();

        await staff.SignInWithAsync(TestIssuer.AdminKey, from: $"/admin/sign-in?returnUrl={Uri.EscapeDataString(returnUrl)}");

        Assert.Equal("/admin", staff.At);
    }

    [Fact]
    public async Task The_cookie_is_secure_hidden_from_scripts_and_opens_nothing_but_the_console()
    {
        var staff = nodes.NewVisitor();
        await staff.GetAsync("/admin/sign-in");

        var reply = await Issuer.SendAsync(
            "POST", "/admin/sign-in", $"key={TestIssuer.AdminKey}&__RequestVerificationToken={staff.FormToken}", "application/x-www-form-urlencoded", headers: CookiesOf(staff));

        Assert.Matches("^issuant.staff=[^;]+; path=/gov/admin; secure; samesite=lax; httponly$", reply.Headers["Set-Cookie"]);
        Assert.Equal(401, (await Issuer.SendAsync("POST", "/graphql", """{"query": "{ __typename }"}""", headers: ("Cookie", reply.Headers["Set-Cookie"].Split(';')[0]))).Status);
    }

    [Fact]
    public async Task A_session_ends_on_signing_out_with_its_key_and_after_its_lifetime()
    {
        var made = (await Issuer.MutateAsync("createApiKey", new { name = "Desk", role = "OPERATOR" }, "key apiKey { id }")).Accepted();
        var (leaving, lasting, revoked) = (await nodes.SignInAsync("OPERATOR"), await nodes.SignInAsync("OPERATOR"), nodes.NewVisitor());
        await revoked.SignInWithAsync((string)made["key"]);
        Assert.True(await IsSignedInAsync(revoked));

        await leaving.PostAsync("/admin/account");
        (await Issuer.MutateAsync("revokeApiKey", new { id = (string)made["apiKey"]["id"] })).Accepted();

        Assert.False(await IsSignedInAsync(leaving) || await IsSignedInAsync(revoked));
        Assert.True(await IsSignedInAsync(lasting));
        Issuer.Clock.Advance(StaffSessions.Lifetime);
        Assert.False(await IsSignedInAsync(lasting));
    }

    [Theory]
    [InlineData("issuant-operator", "Roles Operator In")]
    [InlineData("Court of Audit,issuant-registry,cook", "Roles Registry, Auditor In")]
    public async Task The_provider_gives_roles_by_a_claim(string roles, string shown)
    {
        var staff = nodes.NewVisitor();

        await ThroughProviderAsync(staff, new { name = "Sample Clerk", roles = roles.Split(',') });

        Assert.Contains($"Sample Clerk {shown}", (await staff.GetAsync("/admin/account")).Says());
    }

    [Theory]
    [InlineData("admin")]
    [InlineData("issuant-auditor")]
    public async Task An_account_with_no_role_here_is_turned_away(string role)
    {
        var staff = nodes.NewVisitor();

        Assert.Contains("Your account has no role", (await ThroughProviderAsync(staff, new { roles = new[] { role } })).Says());
        Assert.False(await IsSignedInAsync(staff));
    }

    [Fact]
    public async Task What_staff_do_is_logged_under_a_pseudonym_and_the_log_still_verifies()
    {
        var (staff, held) = (nodes.NewVisitor(), await Issuer.IssueAsync(Samples.Entitlement()));
        await ThroughProviderAsync(staff, new { name = "Sample Clerk", roles = "issuant-operator" });

        await staff.PostAsync($"/admin/credentials/{held.Id}/revoke", ("reason", "A test."), ConsoleCalls.Confirmed);

        var actor = (string)(await Issuer.CredentialAsync(held.Id, "statusChangedBy"))["statusChangedBy"];
        Assert.StartsWith("staff:", actor);
        Assert.Contains(actor, (await staff.GetAsync("/admin/account")).Says());
        var log = await Issuer.ExportLinesAsync();
        Assert.DoesNotMatch("Sample Clerk|clerk-7", string.Concat(log) + Issuer.Log.All);
        Assert.Empty(ExportVerifier.Verify(new MemoryStream(Audit.OfflineLog.Bytes(log)), await Issuer.LogKeyAsync()).Findings);
    }

    private static async Task<bool> IsSignedInAsync(Visitor staff) => (await staff.GetAsync("/admin/account")).Says().Contains("Signed in as");

    private static (string, string) CookiesOf(Visitor staff) => ("Cookie", string.Join("; ", staff.Cookies.Select(cookie => $"{cookie.Key}={cookie.Value}")));

    // It starts on one node, and may come back to the other.
    private async Task<Reply> ThroughProviderAsync(Visitor staff, object claims)
    {
        await nodes.Provider.SignInAsAsync("clerk-7", claims);
        var challenge = await Issuer.GetAsync("/admin/sign-in?handler=provider");
        foreach (Match cookie in Regex.Matches(challenge.Headers["Set-Cookie"], @"(issuant\.[^=]+)=([^;]*)"))
            staff.Cookies[cookie.Groups[1].Value] = cookie.Groups[2].Value;

        using var browser = new HttpClient(new HttpClientHandler { AllowAutoRedirect = false, CookieContainer = new CookieContainer() });
        var next = new Uri(challenge.Headers["Location"]);
        while (next.IsLoopback)
        {
            using var answer = await browser.GetAsync(next);
            next = new(next, answer.Headers.Location);
        }

        return await staff.GetAsync(next.AbsoluteUri);
    }
}
