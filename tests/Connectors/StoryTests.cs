using System.Text.RegularExpressions;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Outside;
using Issuant.Tests.Support;
using static Issuant.Tests.Connectors.OdooDatabase;

namespace Issuant.Tests.Connectors;

/// <summary>What a registry's staff do from day to day. No test here asks for a sweep.</summary>
public sealed partial class StoryTests : OnRealOdoo
{
    [Fact]
    public async Task An_entitlement_is_approved_texted_collected_paid_and_revoked_with_no_command()
    {
        await Issuer.DisposeAsync();
        Issuer = await Following.StartAsync(Settings, Sms.Settings, new() { ["Issuant:Registry:PollSeconds"] = "1" });
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN", Luz, Amihan);
        await Odoo.WriteAsync("spp.phone.number", await Odoo.IdOfAsync("spp.phone.number", "phone_no", Luz), new { disabled = "2026-01-05 08:00:00" });
        var entitlement = await Odoo.EntitleAsync("7-6af1-4598-abed-77ea", person, Cycle, "pending_validation", amount: 18.4);
        await Eventually.TrueAsync(async () => (await Issuer.RegistryAsync("lastPass { endedAt }"))["lastPass"] is not null);

        await Odoo.WriteAsync(Cash, entitlement, new { state = "approved" });
        await TextedAsync(Amihan);
        var page = await Issuer.GetAsync(Link().Match(Sms.To(Amihan)[0]).Value);
        var offerUri = System.Net.WebUtility.HtmlDecode(OfferUri().Match(page.Text).Value);
        var credential = (string)(await OutsideTools.WalletAsync(new { offerUri, binding = "did:jwk" }))["credential"];
        var verified = await OutsideTools.VerifyAsync(new { credential });
        Assert.Equal("valid", (string)verified["status"]);
        Assert.Equal("""{"value":18.4,"currency":"USD"}""", verified["claims"]["amount"].ToJsonString());
        Assert.Equal("DALISAY, AMIHAN", (string)verified["claims"]["beneficiaryName"]);

        await Odoo.PayAsync(entitlement);
        await Eventually.TrueAsync(async () => await Issuer.StatusOfAsync(new Held("", credential)) is Status.Revoked);
        Assert.Equal("revoked", (string)(await OutsideTools.VerifyAsync(new { credential }))["status"]);
        Assert.Empty(Sms.To(Luz));
        Assert.Single(Sms.To(Amihan));
        await Issuer.AssertAuditPassesAsync();
        await Issuer.AssertNowhereAsync("DALISAY", Amihan, "7-6af1-4598-abed-77ea", "Family Cash Support", RealOdoo.Password);

        var methods = Proxy.Calls.Where(call => (string)call.Json["params"]?["service"] is "object").Select(call => (string)call.Json["params"]["args"][4]);
        Assert.Equal(["fields_get", "search_read"], methods.Distinct().Order());
    }

    [Fact]
    public async Task A_failed_payment_changes_nothing_and_a_good_one_ends_the_credential()
    {
        var (_, entitlement, credential) = await HolderAsync("E-1");

        var payment = await Odoo.PayAsync(entitlement, "failed");
        await Issuer.SyncAsync();
        Assert.Equal("VALID", await Issuer.StandingAsync(credential));

        await Odoo.WriteAsync("spp.payment", payment, new { status = "paid" });
        Assert.Contains("spp.entitlement: 0 new, 1 changed, 0 unchanged, 0 refused, 0 hidden, 0 deleted; 0 offered, 1 revoked", await Issuer.SyncAsync());
        Assert.Equal("REVOKED PAID", await Issuer.StandingAsync(credential));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_disabled_person_is_suspended_and_comes_back_although_their_membership_is_hidden(bool isRegistrant)
    {
        var (holder, _, cash) = await HolderAsync("E-1", Amihan);
        var member = await Odoo.CreateAsync(Partner, new { name = "BITUIN, LUZ", is_registrant = isRegistrant });
        var row = await Odoo.CreateAsync(Membership, new { partner_id = member, program_id = Program, state = "enrolled" });
        await Issuer.SyncAsync();
        var membership = await Issuer.CollectAsync($"{row}", "ProgramMembershipCredential");

        await Odoo.DisableAsync(holder);
        await Odoo.DisableAsync(member);
        Assert.Contains("because its person is disabled", await Issuer.SyncAsync());
        await Issuer.SweepAsync();
        Assert.Equal(("SUSPENDED", "SUSPENDED"), (await Issuer.StandingAsync(cash), await Issuer.StandingAsync(membership)));

        await Odoo.DisableAsync(holder, false);
        await Odoo.DisableAsync(member, false);
        await Issuer.SyncAsync();
        Assert.Equal(("VALID", "VALID"), (await Issuer.StandingAsync(cash), await Issuer.StandingAsync(membership)));
        Assert.Equal((0, 0), ((await Issuer.RowsAsync("HIDDEN")).Count, await Issuer.OpenOffersAsync()));
    }

    [Fact]
    public async Task A_cancelled_cycle_and_an_ended_programme_stop_what_hangs_on_them()
    {
        var (person, _, cash) = await HolderAsync("E-1");
        var nextCycle = await Odoo.CreateAsync("spp.cycle", new { name = "Cycle 2", program_id = Program });
        var rice = await Odoo.CreateAsync("product.product", new { name = "Rice" });
        var kilo = await Odoo.CreateAsync("uom.uom", new { name = "kg" });
        await Odoo.CreateAsync(InKind, new { code = "K-1", state = "approved", partner_id = person, cycle_id = nextCycle, product_id = rice, quantity = 25, uom_id = kilo });
        await Issuer.SyncAsync();
        var goods = await Issuer.CollectAsync("K-1", "InKindEntitlementCredential");
        Assert.Equal("25 kg Rice", $"{goods.Claims["quantity"]} {goods.Claims["unit"]} {goods.Claims["product"]}");

        await Odoo.WriteAsync("spp.cycle", Cycle, new { state = "cancelled" });
        await Issuer.SyncAsync();
        Assert.Equal(("REVOKED CANCELLED", "VALID"), (await Issuer.StandingAsync(cash), await Issuer.StandingAsync(goods)));

        await Odoo.WriteAsync("spp.program", Program, new { state = "ended" });
        await Issuer.SyncAsync();
        Assert.Equal("REVOKED EXPIRED", await Issuer.StandingAsync(goods));
    }

    [Fact]
    public async Task A_changed_phone_or_id_is_seen_although_the_person_keeps_their_write_date()
    {
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN", Luz);
        var kind = await Odoo.CreateAsync("spp.vocabulary.code", new { display = "Identité", uri = "urn:openspp:vocab:id-type#national_id" });
        var document = await Odoo.CreateAsync("spp.registry.id", new { partner_id = person, id_type_id = kind, value = "0012-3456" });
        await Issuer.SyncAsync();
        var profile = await Issuer.CollectAsync($"{person}", "RegistrantProfileCredential");
        Assert.Equal("0012-3456", (string)profile.Claims["nationalId"]);

        await Odoo.WriteAsync("spp.phone.number", await Odoo.IdOfAsync("spp.phone.number", "phone_no", Luz), new { phone_no = Amihan, phone_sanitized = Amihan });
        await Odoo.WriteAsync("spp.registry.id", document, new { status = "invalid" });
        await Issuer.SyncAsync();

        Assert.Equal("REVOKED SUPERSEDED", await Issuer.StandingAsync(profile));
        await TextedAsync(Amihan);
    }

    [Fact]
    public async Task A_cancellation_that_commits_late_is_not_missed()
    {
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN");
        var entitlement = await Odoo.EntitleAsync("E-1", person, Cycle);
        await Odoo.SqlAsync("update spp_entitlement set write_date = write_date - interval '1 hour'");
        await Issuer.SyncAsync();
        var credential = await Issuer.CollectAsync("E-1");

        await using var slow = RealOdoo.Connection(Odoo.Name);
        await slow.OpenAsync(TestContext.Current.CancellationToken);
        await using var transaction = await slow.BeginTransactionAsync(TestContext.Current.CancellationToken);
        await using var cancel = new Npgsql.NpgsqlCommand(
            $"update spp_entitlement set state = 'cancelled', write_date = now() at time zone 'utc' - interval '6 minutes' where id = {entitlement}", slow);
        await cancel.ExecuteNonQueryAsync(TestContext.Current.CancellationToken);
        await Odoo.EntitleAsync("E-2", person, Cycle);
        Assert.Contains("spp.entitlement: 1 new", await Issuer.SyncAsync());

        await transaction.CommitAsync(TestContext.Current.CancellationToken);
        await Issuer.SyncAsync();
        Assert.Equal("REVOKED CANCELLED", await Issuer.StandingAsync(credential));
    }

    [Fact]
    public async Task Two_thousand_rows_with_one_write_date_are_all_read_and_a_change_within_that_second_too()
    {
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN");
        await Issuer.SyncAsync();
        var ids = await Odoo.EntitleManyAsync("E", 2000, person, Cycle);
        await Odoo.SqlAsync("update spp_entitlement set write_date = date_trunc('second', write_date) + interval '0.1 seconds'");

        Assert.Contains("spp.entitlement: 2000 new", await Issuer.SyncAsync());
        Assert.Equal(2000, await Issuer.OpenOffersAsync());

        await Odoo.SqlAsync($"update spp_entitlement set state = 'cancelled', write_date = write_date + interval '0.1 seconds' where id = {ids[700]}");
        Assert.Contains("spp.entitlement: 0 new, 1 changed, 0 unchanged", await Issuer.SyncAsync());
        Assert.Equal(1999, await Issuer.OpenOffersAsync());
    }

    [Fact]
    public async Task A_quiet_registry_causes_no_event_and_no_message_across_polls_sweeps_and_a_restart()
    {
        var (person, _, _) = await HolderAsync("E-1", Amihan);
        await Odoo.EntitleAsync("E-2", person, Cycle);
        await Odoo.CreateAsync(Membership, new { partner_id = person, program_id = Program, state = "enrolled" });
        await Issuer.SyncAsync();
        await Eventually.TrueAsync(async () => await Issuer.CountAsync("QUEUED") == 0);
        var events = await Issuer.EventCountAsync();
        var messages = Sms.To(Amihan).Length;

        Proxy.Calls.Clear();
        Assert.Contains("spp.entitlement: 0 new, 0 changed, 0 unchanged", await Issuer.SyncAsync());

        // One for the database's identity, and one for each model that is watched.
        Assert.Equal(11, Proxy.Calls.Count);
        Assert.Contains("spp.entitlement: 0 new, 0 changed, 2 unchanged", await Issuer.SweepAsync());

        await Issuer.DisposeAsync();
        var before = Issuer.Clock.GetUtcNow();
        Issuer = await Issuer.AnotherNodeAsync();
        await Eventually.TrueAsync(async () => (DateTimeOffset)(await Issuer.RegistryAsync("lastPass { startedAt }"))["lastPass"]["startedAt"] > before);
        Assert.False((bool)(await Issuer.RegistryAsync("lastPass { sweep }"))["lastPass"]["sweep"]);
        Assert.Equal((events, messages), (await Issuer.EventCountAsync(), Sms.To(Amihan).Length));
    }

    [Fact]
    public async Task An_operators_own_model_is_followed_with_the_related_fields_of_its_file_and_its_jq()
    {
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN", Amihan);
        var bank = await Odoo.CreateAsync("res.bank", new { name = "Fictional Rural Bank", bic = "FRBKPHM1" });
        var account = await Odoo.CreateAsync("res.partner.bank", new { acc_number = "0001", acc_holder_name = "A. Dalisay", partner_id = person, bank_id = bank });
        await Issuer.SyncAsync();
        const string Model = """{ "name": "res.partner.bank", "key": "acc_number", "fields": [{ "path": "bank_id.bic", "kind": "text" }] }""";
        const string Type = """{ "code": "Account", "sourceModel": "res.partner.bank", "autoOffer": true, "mapping": "{ bic: .bank_id.bic, holder: .acc_holder_name }" }""";
        (await Issuer.MutateAsync("defineSourceModel", new { source = Model })).Accepted();
        (await Issuer.MutateAsync("defineCredentialType", new { source = Type })).Accepted();

        await Issuer.SyncAsync();
        await TextedAsync(Amihan);
        var credential = await Issuer.CollectAsync("0001", "Account");
        Assert.Equal("FRBKPHM1 A. Dalisay", $"{credential.Claims["bic"]} {credential.Claims["holder"]}");

        await Odoo.WriteAsync("res.bank", bank, new { bic = "FRBKPHM2" });
        await Issuer.SyncAsync();
        Assert.Equal("REVOKED SUPERSEDED", await Issuer.StandingAsync(credential));

        var renewed = await Issuer.CollectAsync("0001", "Account");
        await Odoo.WriteAsync("res.partner.bank", account, new { acc_number = "0002" });
        await Issuer.SyncAsync();
        Assert.Equal("REVOKED RECORD_DELETED", await Issuer.StandingAsync(renewed));
        Assert.Equal("FRBKPHM2", (string)(await Issuer.CollectAsync("0002", "Account")).Claims["bic"]);
    }

    [GeneratedRegex(@"http://\S+/o/[\w-]+")]
    private static partial Regex Link();

    [GeneratedRegex("openid-credential-offer://[^\"]+")]
    private static partial Regex OfferUri();
}
