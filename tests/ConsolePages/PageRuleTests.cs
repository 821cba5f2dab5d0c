using Issuant.Tests.Portal;
using Issuant.Tests.Support;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.Routing;

namespace Issuant.Tests.ConsolePages;

[Collection(nameof(ConsoleNodes))]
public sealed class PageRuleTests(ConsoleNodes nodes)
{
    private const string Readers = "ADMIN OPERATOR AUDITOR";
    private const string Operators = "ADMIN OPERATOR";
    private const string AllStaff = $"{Readers} REGISTRY VERIFIER";

    /// <summary>Who may open each page, with an address for it. A new page needs a line here.</summary>
    private static readonly Dictionary<string, (string Path, string Roles)> Pages = new()
    {
        ["Account"] = ("account", AllStaff),
        ["ApiKeys"] = ("api-keys", Readers),
        ["Approvals"] = ("approvals", Readers),
        ["Audit"] = ("audit", Readers),
        ["Batch"] = ("batches/{batch}", Readers),
        ["Batches"] = ("batches", Readers),
        ["Counter"] = ("counter", "ADMIN VERIFIER"),
        ["CounterAnswer"] = ("counter/{record}", "ADMIN VERIFIER"),
        ["Credential"] = ("credentials/{credential}", Readers),
        ["Credentials"] = ("credentials", Readers),
        ["Dashboard"] = ("", AllStaff),
        ["Deliveries"] = ("deliveries", Readers),
        ["Erase"] = ("people/{person}/erase", Operators),
        ["Import"] = ("import", "ADMIN REGISTRY"),
        ["Issue"] = ("issue?record={record}", Operators),
        ["Offer"] = ("offers/{offer}", Readers),
        ["Offers"] = ("offers", Readers),
        ["Order"] = ("credentials/{credential}/revoke", Operators),
        ["Person"] = ("people/{person}", Readers),
        ["Record"] = ("records/{record}", Readers),
        ["Registry"] = ("registry", Readers),
        ["Search"] = ("search", Readers),
        ["SigningKeys"] = ("signing-keys?count=true", Readers),
        ["Slips"] = ("slips?person={person}", Operators),
        ["Type"] = ("types/EntitlementCredential", Readers),
        ["TypeEditor"] = ("types/edit", Operators),
        ["Types"] = ("types", Readers),
    };

    private TestIssuer Issuer => nodes.Issuer;

    [Fact]
    public void The_table_names_every_page()
    {
        var pages = Issuer.Service<EndpointDataSource>().Endpoints.Select(route => route.Metadata.GetMetadata<PageActionDescriptor>()?.ViewEnginePath.Split('/'));

        Assert.Equal(["Elsewhere", "SignIn"], pages.Where(path => path is [_, "Admin", _]).Select(path => path[2]).Except(Pages.Keys).Order());
    }

    [Fact]
    public async Task Each_page_admits_only_its_roles_and_sends_strangers_to_sign_in()
    {
        var addresses = await AddressesAsync(Samples.Entitlement());
        foreach (var role in AllStaff.Split(' '))
        {
            var staff = await nodes.SignInAsync(role);
            foreach (var (address, roles) in addresses)
                Assert.Equal((role, address, roles.Contains(role) ? 200 : 403), (role, address, (await staff.GetAsync(address)).Status));
        }

        foreach (var (address, _) in addresses)
            Assert.StartsWith($"{Issuer.BaseUrl}/admin/sign-in", (await Issuer.SendAsync("GET", address, bearer: TestIssuer.AdminKey)).Headers["Location"]);
    }

    [Fact]
    public async Task A_form_that_a_role_is_not_shown_does_nothing_if_sent()
    {
        var record = Samples.Entitlement();
        var (held, open) = (await Issuer.CaseOfAsync(await Issuer.IssueAsync(record)), (string)(await Issuer.OfferForAsync(Samples.Entitlement()))["id"]);
        var (auditor, clerk, batch) = (await nodes.SignInAsync("AUDITOR"), await nodes.SignInAsync("OPERATOR"), await PlanAsync());
        (string, string)[] fields = [ConsoleCalls.Confirmed, ("reason", "No."), ("confirm", record.SubjectId()), ("name", "Mine"), ("role", "ADMIN"), ("action", "REVOKE"), ("type", "EntitlementCredential")];
        await Eventually.TrueAsync(async () => (await auditor.GetAsync($"/admin/batches/{batch}")).Says().Contains("Ready"));
        var events = await Issuer.EventCountAsync();

        string[] forAdmins = ["api-keys", "api-keys?handler=revoke", "signing-keys?handler=rotate", "signing-keys?handler=compromised"];
        string[] forOperators =
        [
            $"credentials/{held.Credential}/revoke", $"people/{held.Person}/erase", $"offers/{open}", $"issue?handler=offer&record={held.Record}",
            "approvals?handler=approve", "approvals?handler=reject", "batches", $"batches/{batch}?handler=run", $"batches/{batch}?handler=cancel", "types/EntitlementCredential", "types/edit?handler=save",
        ];
        foreach (var (staff, path) in forAdmins.Concat(forOperators).Select(path => (auditor, path)).Concat(forAdmins.Append("import").Select(path => (clerk, path))))
            Assert.Equal((path, 403), (path, (await staff.PostAsync($"/admin/{path}", fields)).Status));

        Assert.Equal(events, await Issuer.EventCountAsync());
    }

    [Fact]
    public async Task An_auditor_sees_no_personal_data_and_no_link_where_an_operator_does()
    {
        var record = PortalCalls.Reachable().With("partner_id.name", "Zebulon Quist");
        var addresses = await AddressesAsync(record);
        var open = await Issuer.CreateOfferAsync(record.Code(), txCode: true);
        string[] paths = [.. addresses.Where(page => page.Roles.Contains("AUDITOR")).Select(page => page.Address), $"/admin/offers/{open["id"]}"];
        string[] secrets = ["Zebulon", record.Code(), $">{record.SubjectId()}<", "1250.5", "A private reason", "openid-credential-offer", $">{open["txCode"]}<"];

        var (auditor, clerk) = (await nodes.SignInAsync("AUDITOR"), await nodes.SignInAsync("OPERATOR"));
        var (toAuditor, toClerk) = (await ReadAsync(auditor, paths), await ReadAsync(clerk, paths));

        Assert.All(secrets, secret => Assert.Contains(secret, toClerk));
        Assert.All(secrets, secret => Assert.DoesNotContain(secret, toAuditor));
        foreach (var query in new[] { record.SubjectId(), record.Mobile(), record.Code() })
            Assert.Contains("Nothing matches", (await auditor.PostAsync("/admin/search", ("query", query))).Says());
    }

    [Fact]
    public async Task Every_page_forbids_other_scripts_frames_and_caches_and_keeps_users_text_as_text()
    {
        const string Markup = "\"><img src=x>";
        var record = Samples.Entitlement().With("partner_id.name", Markup).With("code", $"E{Markup}").With("cycle_id.name", Markup);
        var (staff, addresses) = (nodes.NewVisitor(), await AddressesAsync(record, reason: Markup));
        await staff.SignInWithAsync((string)(await Issuer.MutateAsync("createApiKey", new { name = Markup, role = "ADMIN" }, "key")).Accepted()["key"]);
        await Issuer.CreateOfferAsync(record.Code());

        List<Reply> pages = [await staff.PostAsync("/admin/search", ("query", Markup)), await staff.PostAsync("/admin/types/edit", ("source", $"</textarea>{Markup}"), ("sample", Markup))];
        foreach (var address in addresses.Select(page => page.Address).Concat([$"/admin/audit?actor={Uri.EscapeDataString(Markup)}", $"/admin/types/{Uri.EscapeDataString(Markup)}", "/admin/nowhere"]))
            pages.Add(await staff.GetAsync(address));

        Assert.All(pages, page =>
        {
            Assert.Contains("&quot;&gt;&lt;img src=x&gt;", page.Text);
            Assert.DoesNotMatch("<img src=x| style=|<script(?![^>]* src=\"/gov/assets/)", page.Text);
            Assert.StartsWith("default-src 'none'; style-src 'self'; script-src 'self';", page.Headers["Content-Security-Policy"]);
            Assert.Equal(("DENY", "no-referrer", "no-cache, no-store"), (page.Headers["X-Frame-Options"], page.Headers["Referrer-Policy"], page.Headers["Cache-Control"]));
        });
    }

    [Fact]
    public async Task A_form_needs_the_token_of_its_own_session()
    {
        var (staff, other, held) = (await nodes.SignInAsync("OPERATOR"), await nodes.SignInAsync("OPERATOR"), await Issuer.IssueAsync(Samples.Entitlement()));
        foreach (var token in new[] { "", other.FormToken })
        {
            staff.FormToken = token;
            var reply = await staff.PostAsync($"/admin/credentials/{held.Id}/revoke", ("reason", "A test."), ConsoleCalls.Confirmed);

            Assert.Equal(400, reply.Status);
            Assert.Contains("That form was not accepted", reply.Says());
        }

        Assert.Equal(Status.Valid, await Issuer.StatusOfAsync(held));
    }

    [Theory]
    [InlineData("nowhere", 404, "no such page")]
    [InlineData("credentials/00000000-0000-0000-0000-000000000001", 404, "no such credential")]
    [InlineData("credentials?state=NICE", 400, "could not be answered")]
    [InlineData("offers?after=x", 400, "not a cursor")]
    [InlineData("audit?asOf=soon", 400, "not of the right kind")]
    [InlineData("audit?kind=x", 400, "must be one of")]
    [InlineData("types/Entitlement", 400, "EntitlementCredential")]
    [InlineData("slips?type=x", 400, "could not be answered")]
    public async Task A_bad_address_gets_a_page_that_says_why(string path, int status, string words)
    {
        var reply = await (await nodes.SignInAsync("OPERATOR")).GetAsync($"/admin/{path}");

        Assert.Equal(status, reply.Status);
        Assert.Contains(words, reply.Says());
    }

    private static async Task<string> ReadAsync(Visitor staff, string[] paths)
    {
        var all = "";
        foreach (var path in paths)
            all += (await staff.GetAsync(path)).Text;
        return all;
    }

    private async Task<string> PlanAsync() =>
        (string)(await Issuer.MutateAsync("planBatch", new { action = "REVOKE", credentialType = "EntitlementCredential" }, "batch { id }")).Accepted()["batch"]["id"];

    private async Task<(string Address, string Roles)[]> AddressesAsync(System.Text.Json.Nodes.JsonObject record, string reason = "A private reason")
    {
        var (held, batch) = (await Issuer.CaseOfAsync(await Issuer.IssueAsync(record)), await PlanAsync());
        (await Issuer.OrderAsync("suspend", held.Credential, reason)).Accepted();
        (await Issuer.OrderAsync("reinstate", held.Credential)).Accepted();
        string Fill(string path) => path.Replace("{person}", held.Person).Replace("{record}", held.Record).Replace("{offer}", held.Offer).Replace("{credential}", held.Credential).Replace("{batch}", batch);
        return [.. Pages.Values.Select(page => ($"/admin/{Fill(page.Path)}".TrimEnd('/'), page.Roles))];
    }
}
