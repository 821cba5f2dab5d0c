using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Issuant.Tests.OpenId4Vci;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;
using Issuant.Tests.Types;
using static Issuant.Tests.ConsolePages.ConsoleCalls;

namespace Issuant.Tests.ConsolePages;

[Collection(nameof(ConsoleNodes))]
public sealed class StaffWorkTests(ConsoleNodes nodes)
{
    private static readonly (string, string) Reason = ("reason", "Asked for at the desk.");

    private TestIssuer Issuer => nodes.Issuer;

    [Fact]
    public async Task Search_finds_whole_values_only()
    {
        var record = PortalCalls.Reachable().With("partner_id.email", "found@example.org");
        var (held, staff) = (await Issuer.CaseOfAsync(await Issuer.IssueAsync(record)), await nodes.SignInAsync("OPERATOR"));
        (string Query, string Page)[] searches =
        [
            (record.SubjectId(), held.Pages[0]), (record.Mobile(), held.Pages[0]), (" Found@example.org ", held.Pages[0]), (held.Person, held.Pages[0]),
            (record.Code(), held.Pages[1]), (held.Record, held.Pages[1]), (held.Offer, held.Pages[2]), (held.Credential, held.Pages[3]),
        ];

        foreach (var (query, page) in searches)
            Assert.Contains(page, (await staff.PostAsync("/admin/search", ("query", query))).Text);
        Assert.Contains("Nothing matches", (await staff.PostAsync("/admin/search", ("query", "found@"))).Says());
    }

    [Fact]
    public async Task A_link_from_the_registry_opens_the_wizard_and_with_no_channel_nothing_is_sent()
    {
        var (record, staff) = (Samples.Entitlement(), nodes.NewVisitor());
        await Issuer.OfferForAsync(record);

        var preview = await staff.SignInWithAsync(TestIssuer.AdminKey, from: $"/admin/issue?model=spp.entitlement&key={record.Code()}");

        Assert.Contains("Name María Peña Holder's choice", preview.Says());
        Assert.Contains($"Entitlement {record.Code()} Always", preview.Says());
        Assert.DoesNotContain(record.Code(), staff.At);
        var offer = (await staff.PostAsync($"{staff.At}&handler=offer", ("pin", "true"))).Says();
        Assert.Matches(@"PIN \d+ No message carries it", offer);
        Assert.Contains("Nothing was sent. No email, SMS or push is set up.", offer);
    }

    [Fact]
    public async Task The_wizard_says_why_a_record_is_not_eligible_or_not_found()
    {
        var (draft, staff) = (Samples.Entitlement().With("state", "draft"), await nodes.SignInAsync("OPERATOR"));
        (await Issuer.PostRecordAsync(draft)).Ok();

        Assert.Contains("No record of spp.entitlement has that key", (await staff.PostAsync("/admin/issue", ("type", "EntitlementCredential"), ("key", "unknown"))).Says());
        var page = (await staff.PostAsync("/admin/issue", ("type", "EntitlementCredential"), ("key", draft.Code()))).Says();

        Assert.Matches("""not eligible.*Eligible when \(.state == "approved".* state draft """, page);
        Assert.DoesNotContain("Create the offer", page);
        Assert.Equal(422, (await staff.PostAsync($"{staff.At}&handler=offer")).Status);
    }

    [Theory]
    [InlineData("approve", 200)]
    [InlineData("reject", 400)]
    public async Task Staff_decide_once_for_a_waiting_wallet(string decision, int walletGets)
    {
        var (offered, wallet, staff) = (await Offered.NewAsync(Issuer, new { needsApproval = true }), new TestWallet(Issuer), await nodes.SignInAsync("OPERATOR"));
        var token = await wallet.TokenAsync(offered.Offer);
        var transaction = (string)(await wallet.RequestAsync(token, type: offered.Type.Code())).Json["transaction_id"];
        Assert.Contains("Waiting for approval", (await staff.GetAsync($"/admin/offers/{offered.OfferId}")).Says());
        Assert.Contains(offered.OfferId, (await staff.GetAsync("/admin/approvals")).Text);

        Assert.Contains("Nobody is waiting", (await staff.PostAsync($"/admin/approvals?handler={decision}", ("offer", offered.OfferId))).Says());

        Assert.Equal(walletGets, (await Issuer.SendAsync("POST", $"{TestWallet.Routes}/deferred", JsonSerializer.Serialize(new { transaction_id = transaction }), bearer: token)).Status);
        Assert.Equal(422, (await staff.PostAsync("/admin/approvals?handler=approve", ("offer", offered.OfferId))).Status);
    }

    [Fact]
    public async Task A_credential_that_the_wallet_could_not_store_is_not_called_received()
    {
        var (offer, wallet, staff) = (await Issuer.OfferForAsync(Samples.Entitlement()), new TestWallet(Issuer), await nodes.SignInAsync("OPERATOR"));
        var token = await wallet.TokenAsync(offer);
        var report = new { notification_id = (string)(await wallet.RequestAsync(token)).Ok()["notification_id"], @event = "credential_failure" };
        Assert.Contains("Received", (await staff.GetAsync($"/admin/offers/{offer["id"]}")).Says());

        await Issuer.SendAsync("POST", $"{TestWallet.Routes}/notification", JsonSerializer.Serialize(report), bearer: token);

        Assert.Contains("Issued, but not kept The wallet could not store it.", (await staff.GetAsync($"/admin/offers/{offer["id"]}")).Says());
    }

    [Fact]
    public async Task Saving_a_type_as_the_editor_shows_it_makes_no_new_version()
    {
        var staff = await nodes.SignInAsync("OPERATOR");
        var source = WebUtility.HtmlDecode(Regex.Match((await staff.GetAsync("/admin/types/edit?code=EntitlementCredential")).Text, "source-hint\">([^<]*)</textarea>").Groups[1].Value);

        Assert.Contains("\"  entitlementId: .code,\",", source);
        Assert.Contains("now at version 1.", (await staff.PostAsync("/admin/types/edit?handler=save", ("source", source.ReplaceLineEndings("\r\n")))).Says());
    }

    [Fact]
    public async Task A_second_start_finds_the_lists_indexes_as_it_wants_them() =>
        await Issuer.Service<Marten.IDocumentStore>().Storage.Database.AssertDatabaseMatchesConfigurationAsync(TestContext.Current.CancellationToken);

    [Fact]
    public async Task Each_order_needs_a_reason_and_a_confirmation_and_shows_in_the_timeline()
    {
        var (held, staff) = (await Issuer.IssueAsync(Samples.Entitlement()), await nodes.SignInAsync("OPERATOR"));
        foreach (var (order, before, after) in new[] { ("suspend", Status.Valid, Status.Suspended), ("reinstate", Status.Suspended, Status.Valid), ("revoke", Status.Valid, Status.Revoked) })
        {
            var path = $"/admin/credentials/{held.Id}/{order}";
            Assert.Contains("Give a reason", (await staff.PostAsync(path, ("reason", " "), Confirmed)).Says());
            Assert.Contains("Tick the box", (await staff.PostAsync(path, Reason)).Says());
            Assert.Equal(before, await Issuer.StatusOfAsync(held));

            Assert.Contains("OPERATOR desk Asked for at the desk.", (await staff.PostAsync(path, Reason, Confirmed)).Says());
            Assert.Equal(after, await Issuer.StatusOfAsync(held));
        }

        Assert.Equal(422, (await staff.PostAsync($"/admin/credentials/{held.Id}/reinstate", Reason, Confirmed)).Status);
    }

    [Fact]
    public async Task Erasing_needs_the_persons_id_and_leaves_their_pages_without_a_name()
    {
        var (record, staff) = (Samples.Entitlement(), await nodes.SignInAsync("OPERATOR"));
        var held = await Issuer.CaseOfAsync(await Issuer.IssueAsync(record));
        var path = $"/admin/people/{held.Person}/erase";

        Assert.Contains("Give a reason", (await staff.PostAsync(path, ("confirm", record.SubjectId()))).Says());
        Assert.Contains("not this person's registry id", (await staff.PostAsync(path, Reason, ("confirm", "42"))).Says());
        Assert.Contains("The person is erased", (await staff.PostAsync(path, Reason, ("confirm", record.SubjectId()))).Says());

        foreach (var page in held.Pages)
        {
            var reply = await staff.GetAsync(page);
            Assert.Equal(200, reply.Status);
            Assert.DoesNotMatch($"María|{record.Code()}", reply.Text);
        }

        Assert.Equal(410, (await staff.GetAsync(path)).Status);
    }

    [Fact]
    public async Task An_as_of_date_shows_the_past_and_offers_no_action()
    {
        var held = await Issuer.IssueAsync(Samples.Entitlement());
        var asOf = $"asOf={Issuer.Clock.GetUtcNow():yyyy-MM-dd}";
        var audit = $"/admin/audit?person={(await Issuer.CaseOfAsync(held)).Person}";
        Issuer.Clock.Advance(TimeSpan.FromDays(1));
        (await Issuer.OrderAsync("suspend", held.Id)).Accepted();
        var staff = await nodes.SignInAsync("OPERATOR");

        Assert.Contains("Entitlement Suspended Reinstate…", (await staff.GetAsync($"/admin/credentials/{held.Id}")).Says());
        Assert.Contains("Entitlement Valid As of", (await staff.GetAsync($"/admin/credentials/{held.Id}?{asOf}")).Says());
        Assert.Contains("<td>Credential suspended", (await staff.GetAsync(audit)).Text);
        var checkpoint = await Issuer.SettledCheckpointAsync();
        var past = await staff.GetAsync($"{audit}&{asOf}");
        Assert.DoesNotContain("<td>Credential suspended", past.Text);
        Assert.Contains("<td>Credential issued", past.Text);
        Assert.Contains($"checkpoint covers {checkpoint.Size:N0} events", past.Says());
    }

    [Fact]
    public async Task Slips_are_in_the_persons_language_and_hold_no_PIN()
    {
        var (record, staff) = (Samples.Entitlement().With("partner_id.lang", "ar_001"), await nodes.SignInAsync("OPERATOR"));
        await Issuer.OfferForAsync(record.With("code", $"{record.Code()}-B"));
        await Issuer.OfferForAsync(record);
        var offer = await Issuer.CreateOfferAsync(record.Code(), txCode: true);
        var person = (await Issuer.OfferAsync((string)offer["id"], "pseudonym"))["pseudonym"];

        var (one, all) = (await staff.GetAsync($"/admin/slips?offer={offer["id"]}"), await staff.GetAsync($"/admin/slips?person={person}"));

        Assert.Contains(Api.Web.QrSvg.Of((string)offer["uri"], "").Value.Split("<path")[1], one.Text);
        Assert.DoesNotMatch($@"\b{offer["txCode"]}\b", one.Says());
        Assert.Equal(2, Regex.Count(all.Text, """<article class="slip" lang="ar" dir="rtl">"""));
        Assert.Contains($"{record.Code()}-B", (await staff.GetAsync("/admin/slips?type=EntitlementCredential")).Says());
    }

    [Fact]
    public async Task A_batch_counts_first_and_runs_only_when_confirmed()
    {
        var held = await Issuer.IssueAsync(Samples.Entitlement().With("cycle_id.name", "Flood"));
        var staff = await nodes.SignInAsync("OPERATOR");

        await staff.PostAsync("/admin/batches", ("action", "REVOKE"), ("type", "EntitlementCredential"), ("program", ""), ("cycle", "Flood"));
        var batch = staff.At;
        await Eventually.TrueAsync(async () => (await staff.GetAsync(batch)).Says().Contains("1 is the number that I expect"));
        Assert.Equal(422, (await staff.PostAsync($"{batch}?handler=run", Reason)).Status);
        await staff.PostAsync($"{batch}?handler=run", Reason, Confirmed);

        await Eventually.TrueAsync(async () => await Issuer.StatusOfAsync(held) is Status.Revoked);
    }

    [Fact]
    public async Task An_admin_makes_a_key_that_is_shown_once_and_rotates_the_signing_key()
    {
        var admin = await nodes.SignInAsync("ADMIN");

        var key = Regex.Match((await admin.PostAsync("/admin/api-keys", ("name", "Shop"), ("role", "AUDITOR"))).Text, "class=\"secret\">([^<]+)").Groups[1].Value;
        var keys = (int)(await Issuer.GraphQLAsync("{ signingKeys { totalCount } }", key: key))["totalCount"];
        await admin.PostAsync("/admin/signing-keys?handler=rotate", Confirmed);

        Assert.DoesNotContain(key, (await admin.GetAsync("/admin/api-keys")).Text);
        Assert.True((int)(await Issuer.GraphQLAsync("{ signingKeys { totalCount } }"))["totalCount"] > keys);
    }

    [Fact]
    public async Task An_admin_revokes_an_API_key_and_declares_a_signing_key_compromised()
    {
        var (admin, held) = (await nodes.SignInAsync("ADMIN"), await Issuer.IssueAsync(Samples.Entitlement()));
        var made = (await Issuer.MutateAsync("createApiKey", new { name = "Shop", role = "AUDITOR" }, "key apiKey { id }")).Accepted();
        var signedBy = (string)(await Issuer.CredentialAsync(held.Id, "provenance { signingKey { id } }"))["provenance"]["signingKey"]["id"];

        await admin.PostAsync("/admin/api-keys?handler=revoke", ("key", (string)made["apiKey"]["id"]), Confirmed);
        await admin.PostAsync("/admin/signing-keys?handler=compromised", ("key", signedBy), Confirmed);

        Assert.Equal(401, (await Issuer.TryGraphQLAsync("{ __typename }", key: (string)made["key"])).Status);
        Assert.Equal("FINISHED", (string)(await Issuer.SettledAsync(new JsonObject { ["id"] = admin.At.Split('/')[^1] }))["state"]);
        Assert.Equal("REVOKED", (string)(await Issuer.CredentialAsync(held.Id, "state"))["state"]);
    }

    [Fact]
    public async Task An_operator_cancels_a_batch_and_retires_a_type()
    {
        var (staff, type) = (await nodes.SignInAsync("OPERATOR"), (await Offered.NewAsync(Issuer, new { })).Type.Code());
        var batch = await Issuer.PlanAsync(new { action = "REVOKE", credentialType = type });

        await staff.PostAsync($"/admin/batches/{batch["id"]}?handler=cancel");
        await staff.PostAsync($"/admin/types/{type}", Confirmed);

        Assert.Equal("CANCELLED", (string)(await Issuer.BatchAsync(batch))["state"]);
        Assert.NotNull((await Issuer.GraphQLAsync($$"""{ credentialType(code: "{{type}}") { retiredAt } }"""))["retiredAt"]);
    }
}
