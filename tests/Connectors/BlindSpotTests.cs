using System.Text.Json.Nodes;
using Issuant.Application.Types;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Support;
using static Issuant.Tests.Connectors.OdooDatabase;

namespace Issuant.Tests.Connectors;

/// <summary>Where the registry, its rules or a model file leave something out of view.</summary>
public sealed class BlindSpotTests : OnRealOdoo
{
    private const string Nothing = "[('id', '=', 0)]";

    [Fact]
    public async Task A_payment_counts_although_the_rows_date_went_back_as_after_a_restore()
    {
        var (_, entitlement, credential) = await HolderAsync("E-1");
        await Odoo.SqlAsync("update spp_entitlement set write_date = write_date - interval '1 day'");
        await Odoo.PayAsync(entitlement);

        await Issuer.SyncAsync();

        Assert.Equal("REVOKED PAID", await Issuer.StandingAsync(credential));
    }

    [Fact]
    public async Task A_hidden_payment_stays_paid_and_a_deleted_one_does_not()
    {
        var (_, entitlement, _) = await HolderAsync("E-1", Amihan);
        var payment = await Odoo.PayAsync(entitlement);
        await Issuer.SyncAsync();

        await Odoo.HideAsync("spp.payment", Nothing);
        await Issuer.SweepAsync();
        var events = await EventsAsync("record_changed");
        await Issuer.SweepAsync();
        Assert.Equal((0, events), (await Issuer.OpenOffersAsync(), await EventsAsync("record_changed")));
        Assert.Contains("payment_ids: A rule hides", await WarningAsync("E-1"));

        await Odoo.DeleteAsync("spp.payment", payment);
        await Issuer.SweepAsync();
        Assert.Equal(1, await Issuer.OpenOffersAsync());
    }

    [Fact]
    public async Task A_hidden_id_supersedes_nothing()
    {
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN");
        var national = new { display = "National ID", uri = "urn:openspp:vocab:id-type#national_id" };
        var kind = await Odoo.CreateAsync("spp.vocabulary.code", national);
        await Odoo.CreateAsync("spp.registry.id", new { partner_id = person, id_type_id = kind, value = "N-1" });
        await Issuer.SyncAsync();
        var credential = await Issuer.CollectAsync($"{person}", "RegistrantProfileCredential");
        await Odoo.HideAsync("spp.registry.id", Nothing);

        await Issuer.SweepAsync();

        Assert.Equal("N-1", (string)credential.Claims["nationalId"]);
        Assert.Equal("VALID", await Issuer.StandingAsync(credential));
    }

    [Fact]
    public async Task A_hidden_cycle_ends_nothing_and_gets_a_warning()
    {
        var (_, _, credential) = await HolderAsync("E-1");
        await Odoo.HideAsync("spp.cycle", Nothing);

        await Issuer.SweepAsync();

        Assert.Equal("VALID", await Issuer.StandingAsync(credential));
        Assert.Contains("cycle_id: A rule hides its row of spp.cycle", await WarningAsync("E-1"));
    }

    [Fact]
    public async Task A_row_whose_person_is_hidden_brings_no_offer_but_its_payment_counts()
    {
        var (person, entitlement, credential) = await HolderAsync("E-1", Amihan);
        var rule = await Odoo.HideAsync(Partner, $"[('id', '!=', {person})]");
        await Odoo.EntitleAsync("E-2", person, Cycle);
        await Odoo.PayAsync(entitlement);

        Assert.Contains("partner_id: A rule hides its row of res.partner", await Issuer.SyncAsync());
        Assert.Equal((0, "REVOKED PAID"), (await Issuer.OpenOffersAsync(), await Issuer.StandingAsync(credential)));
        Assert.Contains("It is not offered.", (string)Assert.Single(await Issuer.RowsAsync("REFUSED"))["problem"]);

        await Odoo.DeleteAsync("ir.rule", rule);
        await Issuer.SweepAsync();
        Assert.Equal(1, await Issuer.OpenOffersAsync());
    }

    [Fact]
    public async Task A_disabled_persons_membership_costs_no_refused_call_and_its_deletion_shows_when_they_are_back()
    {
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN");
        var values = new { partner_id = person, program_id = Program, state = "enrolled" };
        var membership = await Odoo.CreateAsync(Membership, values);
        await Issuer.SyncAsync();
        var credential = await Issuer.CollectAsync($"{membership}", "ProgramMembershipCredential");
        await Odoo.DisableAsync(person);

        Assert.Contains("1 hidden", await Issuer.SweepAsync());
        Assert.DoesNotContain(Proxy.Calls, call => call.Body.Contains("\"read\""));

        await Odoo.SqlAsync("delete from spp_program_membership");
        await Odoo.DisableAsync(person, disabled: false);
        await Issuer.SyncAsync();
        Assert.Equal("REVOKED RECORD_DELETED", await Issuer.StandingAsync(credential));
    }

    [Fact]
    public async Task Old_rows_that_come_into_view_wait_as_in_a_first_pass_and_are_counted_once()
    {
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN");
        await Odoo.EntitleManyAsync("OLD", 101, person, Cycle);
        await Odoo.SqlAsync("update spp_entitlement set write_date = write_date - interval '30 days'");
        var rule = await Odoo.HideAsync(Cash, Nothing);
        await Issuer.SyncAsync();
        await Odoo.DeleteAsync("ir.rule", rule);
        await Odoo.EntitleAsync("NEW", person, Cycle);

        var said = await Issuer.SweepAsync();

        Assert.Contains("spp.entitlement: 102 new, 0 changed, 0 unchanged", said);
        Assert.Contains("Waiting for an operator: 101 offers", said);
        Assert.Equal(1, await Issuer.OpenOffersAsync());
    }

    [Fact]
    public async Task A_person_who_gets_their_first_number_is_texted_the_open_offer_once()
    {
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN");
        await Odoo.EntitleAsync("E-1", person, Cycle);
        await Issuer.SyncAsync();
        Assert.Contains("cannot be reached", await WarningAsync("E-1"));

        await Odoo.CreateAsync("spp.phone.number", new { partner_id = person, phone_no = Amihan });
        await Issuer.SyncAsync();
        await TextedAsync(Amihan);
        await Issuer.SweepAsync();

        Assert.Equal(1, await EventsAsync("delivery_queued"));
        await Issuer.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task The_built_in_type_gets_its_fields_although_an_operators_model_file_lacks_them()
    {
        var model = JsonNode.Parse(BuiltIns.Text("entitlement.model.json"));
        model["fields"].AsArray().RemoveAll(field => field["ifPresent"] is not null);
        (await Issuer.MutateAsync("defineSourceModel", new { source = model.ToJsonString() })).Accepted();
        var (person, entitlement, credential) = await HolderAsync("E-1", Amihan);
        async Task<string> StandingAfterAsync(Task change)
        {
            await change;
            await Issuer.SyncAsync();
            return await Issuer.StandingAsync(credential);
        }

        Assert.Equal("SUSPENDED", await StandingAfterAsync(Odoo.DisableAsync(person)));
        Assert.Equal("VALID", await StandingAfterAsync(Odoo.DisableAsync(person, disabled: false)));
        Assert.Equal("REVOKED PAID", await StandingAfterAsync(Odoo.PayAsync(entitlement)));
    }

    private Task<long> EventsAsync(string type) =>
        Issuer.ScalarAsync<long>($"select count(*) from issuant.mt_events where type = '{type}'");

    private async Task<string> WarningAsync(string key) =>
        (string)(await Issuer.RowsAsync("WARNED")).Single(row => (string)row["recordKey"] == key)["problem"];
}
