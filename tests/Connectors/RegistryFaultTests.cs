using Issuant.Application.Storage;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Hosting;
using Issuant.Tests.Support;
using static Issuant.Tests.Connectors.OdooDatabase;

namespace Issuant.Tests.Connectors;

public sealed class RegistryFaultTests : OnRealOdoo
{
    [Fact]
    public async Task A_bad_row_is_listed_stops_no_other_and_is_tried_again_when_it_changes()
    {
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN", Amihan);
        var undated = await Odoo.CreateAsync(Cash, new { code = "UNDATED", state = "approved", partner_id = person, cycle_id = Cycle, initial_amount = 5 });
        var first = await Odoo.EntitleAsync("E-1", person, Cycle);
        var twin = await Odoo.EntitleAsync("E-1", await Odoo.PersonAsync("BITUIN, LUZ", Luz), Cycle);

        Assert.Contains($"Refused: spp.entitlement {undated}: valid_until: Is required.", await Issuer.SyncAsync());
        await Issuer.SweepAsync();
        var refused = (await Issuer.RowsAsync("REFUSED")).Select(row => $"{row["rowId"]} {row["problem"]}").Order();
        Assert.Equal([$"{undated} valid_until: Is required.", $"{twin} code: Row {first} has the same."], refused);
        Assert.Equal(1, await Issuer.OpenOffersAsync());

        await Odoo.WriteAsync(Cash, undated, new { valid_until = "2099-01-31" });
        await Odoo.WriteAsync(Cash, twin, new { code = "E-2" });
        await Issuer.SyncAsync();
        Assert.Equal((0, 3), ((await Issuer.RowsAsync("REFUSED")).Count, await Issuer.OpenOffersAsync()));
    }

    [Fact]
    public async Task A_row_on_which_Odoo_itself_fails_is_set_apart_and_its_text_reaches_no_log()
    {
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN");
        var ids = await Odoo.EntitleManyAsync("E", 9, person, Cycle);
        await Odoo.CreateAsync("ir.model.fields", new
        {
            model_id = await Odoo.IdOfAsync("ir.model", "model", Cash),
            name = "x_share",
            ttype = "float",
            store = false,
            compute = $"for row in self:\n  row['x_share'] = float(row.partner_id.name) if row.id == {ids[4]} else 1",
        });
        const string Type = """{ "code": "Share", "sourceModel": "spp.entitlement", "mapping": "{ share: .x_share }" }""";
        (await Issuer.MutateAsync("defineCredentialType", new { source = Type })).Accepted();

        Assert.Contains("spp.entitlement: 8 new, 0 changed, 0 unchanged, 1 refused", await Issuer.SyncAsync());

        var row = Assert.Single(await Issuer.RowsAsync("REFUSED"));
        Assert.Equal($"{ids[4]}", (string)row["rowId"]);
        Assert.DoesNotContain("DALISAY", (string)row["problem"]);
        await Issuer.AssertNowhereAsync("DALISAY");
    }

    [Fact]
    public async Task Each_fault_has_its_own_message_ends_nothing_and_loses_nothing()
    {
        var (_, _, kept) = await HolderAsync("E-1");
        var (_, entitlement, paid) = await HolderAsync("E-2");
        await Odoo.PayAsync(entitlement);
        async Task FailsAsync(string words)
        {
            (await Issuer.TrySyncAsync()).Refused(words);
            (await Issuer.TrySyncAsync("--full")).Refused(words);
            Assert.Contains(words, (await Issuer.RegistryAsync("lastPass { problems { message } }")).ToJsonString());
            Assert.Contains(words, Issuer.Log.All);
            var (exit, said) = await Issuer.DoctorAsync();
            Assert.True(exit == 1 && said.Contains(words), said);
        }

        var passThrough = Intercept;
        Intercept = _ => Task.FromResult(new Answer(502));
        await FailsAsync("cannot be reached: the address answers with status 502");
        Intercept = passThrough;

        var account = await Odoo.IdOfAsync("res.users", "login", RealOdoo.Login);
        await Odoo.LetReadAsync("spp.payment", false);
        await FailsAsync("lacks the right to read spp.payment.");
        await Odoo.LetReadAsync("spp.payment", true);

        const string Model = """{ "name": "res.partner.bank", "fields": [{ "path": "bank_id.swift", "kind": "text" }] }""";
        const string Type = """{ "code": "Account", "sourceModel": "res.partner.bank", "mapping": "{ swift: .bank_id.swift }" }""";
        (await Issuer.MutateAsync("defineSourceModel", new { source = Model })).Accepted();
        (await Issuer.MutateAsync("defineCredentialType", new { source = Type })).Accepted();
        await FailsAsync("has no field bank_id.swift in res.partner.bank");
        Assert.Equal("REVOKED PAID", await Issuer.StandingAsync(paid));

        await Odoo.WriteAsync("res.users", account, new { password = "another-password" });
        await FailsAsync("The key may have expired");

        Assert.Equal("VALID", await Issuer.StandingAsync(kept));
        Assert.Contains("cannot open its database", (await Issuer.DoctorAsync(new() { ["Issuant:Registry:Database"] = "nothing" })).Said);
    }

    [Fact]
    public async Task A_node_that_is_killed_in_a_pass_misses_nothing_and_only_one_node_reads()
    {
        await Issuer.DisposeAsync();
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN");
        string[] settings =
        [
            .. Issuer.Settings.Where(setting => setting.Key is not ("Issuant:DataDir" or "Logging:LogLevel:Default"))
                .Select(setting => $"{setting.Key.Replace(":", "__")}={setting.Value}"),
            $"ASPNETCORE_URLS={Issuer.BaseUrl}",
        ];
        await using var doomed = new Serve(TestCluster.NewDataDir(), settings);
        await doomed.FirstScreenAsync();
        await Issuer.SyncAsync();
        var ids = await Odoo.EntitleManyAsync("E", 1200, person, Cycle);

        // The first page is stored, and the second is never answered.
        var (reached, release) = (new TaskCompletionSource(), new TaskCompletionSource<Answer>());
        var passThrough = Intercept;
        Intercept = call => call.Body.Contains("payment_status") && call.Body.Contains($",{ids[700]},") && reached.TrySetResult() ? release.Task : passThrough(call);
        var interrupted = Issuer.TrySyncAsync();
        await reached.Task;

        Proxy.Calls.Clear();
        Issuer = await Issuer.AnotherNodeAsync();
        await Eventually.TrueAsync(async () => await Issuer.ScalarAsync<long>(
            $"select count(*) from pg_stat_activity where datname = current_database() and query = 'select pg_try_advisory_lock({AdvisoryLocks.Connector})'") > 0);
        Assert.Equal((500, 0), (await Issuer.OpenOffersAsync(), Proxy.Calls.Count));

        await doomed.StopAsync(Serve.SigKill);
        release.SetResult(new(502));
        (await interrupted).Refused("No answer");

        await Eventually.TrueAsync(async () => !(bool)(await Issuer.RegistryAsync("reading"))["reading"]);
        Assert.Equal(1200, await Issuer.OpenOffersAsync());
        Assert.Equal(1200, (int)(await Issuer.GraphQLAsync("{ offers { totalCount } }"))["totalCount"]);
    }

    [Fact]
    public async Task A_first_pass_that_an_outage_cuts_short_sends_nothing_and_counts_all_its_offers_later()
    {
        var person = await Odoo.PersonAsync("DALISAY, AMIHAN");
        var ids = await Odoo.EntitleManyAsync("E", 560, person, Cycle);
        await Odoo.WriteAsync(Cash, ids[60..500], new { state = "draft" });
        var passThrough = Intercept;
        Intercept = call => call.Body.Contains($"""["id",">",{ids[499]}]""") ? Task.FromResult(new Answer(502)) : passThrough(call);

        (await Issuer.TrySyncAsync()).Refused("cannot be reached");
        Intercept = passThrough;

        Assert.Contains("Waiting for an operator: 120 offers", await Issuer.SyncAsync());
        Assert.Equal(0, await Issuer.OpenOffersAsync());
    }
}
