using Issuant.Tests.Deliveries;
using Issuant.Tests.Support;
using static Issuant.Tests.Connectors.OdooDatabase;

namespace Issuant.Tests.Connectors;

/// <summary>What leaves no date behind, and what waits for an operator.</summary>
public sealed class SweepTests : OnRealOdoo
{
    [Fact]
    public async Task A_sweep_ends_a_deleted_row_but_not_a_hidden_one_nor_a_posted_record()
    {
        var (_, deletedRow, deleted) = await HolderAsync("E-1");
        var (_, hiddenRow, hidden) = await HolderAsync("E-2");
        var posted = await Issuer.IssueAsync(Samples.Entitlement());
        await Odoo.DeleteAsync(Cash, deletedRow);
        var rule = await Odoo.HideAsync(Cash, $"[('id', '!=', {hiddenRow})]");

        Assert.Contains("1 hidden, 1 deleted", await Issuer.SyncAsync("--full", "--dry-run"));
        Assert.Equal("VALID", await Issuer.StandingAsync(deleted));

        Assert.Contains("1 hidden, 1 deleted; 0 offered, 1 revoked", await Issuer.SweepAsync());
        Assert.Equal("REVOKED RECORD_DELETED", await Issuer.StandingAsync(deleted));
        Assert.Equal(("VALID", "VALID"), (await Issuer.StandingAsync(hidden), await Issuer.StandingAsync(posted)));
        Assert.Equal(["E-2"], (await Issuer.RowsAsync("HIDDEN")).Each("recordKey"));

        await Odoo.DeleteAsync("ir.rule", rule);
        await Issuer.SweepAsync();
        Assert.Empty(await Issuer.RowsAsync("HIDDEN"));
    }

    [Fact]
    public async Task The_daily_sweep_finds_a_merge_and_offers_to_the_person_who_remains()
    {
        var duplicate = await Odoo.PersonAsync("DALISAY, A.");
        var remaining = await Odoo.PersonAsync("DALISAY, AMIHAN", Amihan);
        await Odoo.EntitleAsync("E-1", duplicate, Cycle);
        await Odoo.SqlAsync("update spp_entitlement set write_date = write_date - interval '1 hour'");
        await Issuer.SyncAsync();
        var credential = await Issuer.CollectAsync("E-1");
        var wizard = await Odoo.CreateAsync("base.partner.merge.automatic.wizard", new
        {
            partner_ids = new[] { new object[] { 6, 0, new[] { duplicate, remaining } } },
            dst_partner_id = remaining,
        });
        await Odoo.CallAsync("base.partner.merge.automatic.wizard", "action_merge", [new[] { wizard }]);

        // As if the merge had left the remaining person's date alone too.
        await Odoo.SqlAsync("update res_partner set write_date = write_date - interval '1 hour'");
        await Issuer.SyncAsync();
        Assert.Equal("VALID", await Issuer.StandingAsync(credential));

        Issuer.Clock.Advance(TimeSpan.FromDays(1));
        await Issuer.SyncAsync();

        Assert.Equal("REVOKED PERSON_CHANGED", await Issuer.StandingAsync(credential));
        await TextedAsync(Amihan);
    }

    [Fact]
    public async Task A_row_that_is_deleted_and_made_again_with_its_code_keeps_its_credential()
    {
        var (person, entitlement, credential) = await HolderAsync("E-1");
        await Odoo.DeleteAsync(Cash, entitlement);
        var again = await Odoo.EntitleAsync("E-1", person, Cycle);

        await Issuer.SweepAsync();
        Assert.Equal("VALID", await Issuer.StandingAsync(credential));

        await Odoo.DeleteAsync(Cash, again);
        await Issuer.SweepAsync();
        Assert.Equal("REVOKED RECORD_DELETED", await Issuer.StandingAsync(credential));
    }

    [Fact]
    public async Task A_hundred_deletions_go_ahead_and_one_more_waits_while_a_payment_does_not()
    {
        var (person, paidRow, paid) = await HolderAsync("E-1");
        var few = await Odoo.EntitleManyAsync("FEW", 100, person, Cycle);
        var many = await Odoo.EntitleManyAsync("MANY", 101, person, Cycle);
        await Issuer.SyncAsync();

        await Odoo.DeleteAsync(Cash, few);
        await Issuer.SweepAsync();
        Assert.Equal(101, await Issuer.OpenOffersAsync());

        await Odoo.DeleteAsync(Cash, many);
        await Odoo.PayAsync(paidRow);
        Assert.Contains("Waiting for an operator: 101 deletions", await Issuer.SweepAsync());
        Assert.Contains("Waiting for an operator: 101 deletions", await Issuer.SweepAsync());
        Assert.Equal((101, "REVOKED PAID"), (await Issuer.OpenOffersAsync(), await Issuer.StandingAsync(paid)));

        Assert.Equal("INVALID_INPUT", (await Issuer.MutateAsync("approveRegistryEndings", new { count = 100 })).RefusalCode());
        (await Issuer.MutateAsync("approveRegistryEndings", new { count = 101 })).Accepted();
        await Issuer.SyncAsync();
        Assert.Equal(0, await Issuer.OpenOffersAsync());
        Assert.Equal("NOTHING_WAITS", (await Issuer.MutateAsync("approveRegistryEndings", new { count = 101 })).RefusalCode());
        await Issuer.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task Many_superseded_credentials_wait_and_only_those_that_still_differ_are_ended()
    {
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN");
        await Issuer.SyncAsync();
        var ids = await Odoo.EntitleManyAsync("E", 103, person, Cycle);
        await Issuer.SyncAsync();
        var credentials = await Task.WhenAll(Enumerable.Range(0, ids.Length).Select(number => Issuer.CollectAsync($"E-{number}")));

        await Odoo.WriteAsync(Cash, ids, new { initial_amount = 12.05 });
        Assert.Contains("0 deletions, 103 superseded credentials", await Issuer.SyncAsync());
        Assert.Equal("VALID", await Issuer.StandingAsync(credentials[2]));

        await Odoo.WriteAsync(Cash, ids[0], new { state = "cancelled" });
        await Odoo.WriteAsync(Cash, ids[1], new { initial_amount = 120.5 });
        Assert.Contains("101 superseded credentials", await Issuer.SyncAsync());
        Assert.Equal("REVOKED CANCELLED", await Issuer.StandingAsync(credentials[0]));

        (await Issuer.MutateAsync("approveRegistryEndings", new { count = 101 })).Accepted();
        await Issuer.SyncAsync();
        Assert.Equal(("VALID", "REVOKED SUPERSEDED"), (await Issuer.StandingAsync(credentials[1]), await Issuer.StandingAsync(credentials[2])));
        Assert.Equal(101, await Issuer.OpenOffersAsync());
    }

    [Fact]
    public async Task A_large_first_pass_waits_for_a_choice_of_cycles_and_counts_offers_of_a_later_day()
    {
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN");
        var (_, laterCycle) = await Odoo.CycleAsync("School Grant", "Next term");
        var now = await Odoo.EntitleManyAsync("NOW", 60, person, Cycle);
        var later = await Odoo.EntitleManyAsync("LATER", 41, person, laterCycle);
        await Odoo.WriteAsync(Cash, later, new { valid_from = $"{DateTime.UtcNow.AddDays(30):yyyy-MM-dd}" });

        var events = await Issuer.EventCountAsync();
        Assert.Contains("101 offers would wait", await Issuer.SyncAsync("--dry-run"));
        Assert.Equal(events, await Issuer.EventCountAsync());
        Assert.Contains("Waiting for an operator: 101 offers", await Issuer.SyncAsync());

        await Odoo.PayAsync(now[0]);
        await Odoo.EntitleAsync("NEW", person, Cycle);
        await Issuer.SweepAsync();
        Assert.Equal(1, await Issuer.OpenOffersAsync());
        var groups = (await Issuer.RegistryAsync("offerGroups { id program cycle offers }"))["offerGroups"].AsArray();
        Assert.Equal(["Family Cash Support, Cycle 1: 59", "School Grant, Next term: 41"], groups.Select(group => $"{group["program"]}, {group["cycle"]}: {group["offers"]}"));

        (await Issuer.MutateAsync("approveRegistryOffers", new { groupIds = new[] { (string)groups[0]["id"] } })).Accepted();
        Assert.DoesNotContain("Waiting", await Issuer.SweepAsync());
        Assert.Equal(60, await Issuer.OpenOffersAsync());
        Assert.Equal(0, await Issuer.ScalarAsync<long>("select count(*) from issuant.mt_doc_record where due_at is not null"));

        (await Issuer.MutateAsync("approveRegistryOffers", new { groupIds = new[] { (string)groups[1]["id"] } })).Accepted();
        await Issuer.SyncAsync();
        Assert.Equal(41, await Issuer.ScalarAsync<long>("select count(*) from issuant.mt_doc_record where due_at is not null"));
        await Issuer.AssertAuditPassesAsync();
        await Issuer.AssertNowhereAsync("School Grant", "Next term");
    }

    [Fact]
    public async Task A_first_pass_of_a_hundred_offers_needs_nobody_and_no_proxy()
    {
        await Issuer.DisposeAsync();
        Issuer = await Following.StartAsync(Following.Settings(RealOdoo.Url, Odoo.Name));
        await Odoo.EntitleManyAsync("E", 100, await Odoo.PersonAsync("DALISAY, AMIHAN"), Cycle);

        Assert.Contains("spp.entitlement: 100 new, 0 changed, 0 unchanged, 0 refused, 0 hidden, 0 deleted; 100 offered", await Issuer.SyncAsync());
        Assert.Equal(100, await Issuer.OpenOffersAsync());
    }

    [Fact]
    public async Task Another_database_behind_the_address_ends_nothing_until_it_is_accepted()
    {
        var (_, _, credential) = await HolderAsync("E-1");
        var other = await RealOdoo.NewDatabaseAsync();
        await other.SqlAsync("update res_lang set create_date = create_date + interval '1 day'");
        var passThrough = Intercept;
        Task<Answer> ToOther(Call call) => ForwardAsync(call.Path, call.Body.Replace(Odoo.Name, other.Name));

        Intercept = ToOther;
        (await Issuer.TrySyncAsync("--full")).Refused("Another database answers");
        Assert.Equal("VALID", await Issuer.StandingAsync(credential));
        Assert.Contains("Another database answers", (await Issuer.DoctorAsync()).Said);

        Intercept = passThrough;
        await Issuer.SyncAsync();
        Assert.False((bool)(await Issuer.RegistryAsync("otherDatabase"))["otherDatabase"]);

        Intercept = ToOther;
        (await Issuer.TrySyncAsync()).Refused("Another database answers");
        Assert.Null((await Issuer.GraphQLAsync("mutation { acceptRegistryDatabase { errors { __typename } } }"))["errors"]);
        await Issuer.SyncAsync();
        Assert.Equal("REVOKED RECORD_DELETED", await Issuer.StandingAsync(credential));
    }
}
