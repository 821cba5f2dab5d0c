using Issuant.Api.Hosting;
using Issuant.Api.Rebuilds;
using Issuant.Application.Commands;
using Issuant.Application.Offers;
using Issuant.Application.Records;
using Issuant.Domain;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Support;
using Microsoft.Extensions.Configuration;

namespace Issuant.Tests.Rebuilds;

public sealed class RebuildTests
{
    private const string ViewTables = "select array_agg(tablename::text order by tablename) from pg_tables where schemaname = 'issuant' and (tablename like 'mt_doc_%' and tablename <> 'mt_doc_deadletterevent' or tablename = 'status_bits')";

    [Fact]
    public async Task Scheduled_withheld_and_allowed_offers_come_back_the_same()
    {
        await using var issuer = await TestIssuer.StartAsync(new());
        var (bus, cancellation) = (issuer.Service<CommandBus>(), TestContext.Current.CancellationToken);
        var (scheduled, paid) = (Samples.Entitlement().With("valid_from", "2034-01-01"), Samples.Entitlement().With("valid_from", "2034-01-01"));
        foreach (var record in new[] { scheduled, paid })
            (await issuer.PostRecordAsync(record)).Ok();
        (await issuer.PostRecordAsync(paid.With("payment_status", "paid"))).Ok();
        var firstPass = new PostBatch("spp.entitlement", [Samples.Entitlement(), Samples.Entitlement()], BatchMode.Store)
        {
            By = Actors.Connector,
            Restraint = new(MayOffer: false, MaySupersede: true),
        };
        var withheld = (await bus.SendAsync(firstPass, cancellation)).Value;
        await bus.SendAsync(new AllowOffers(withheld[0].Value.RecordId.Value) { By = Actors.Connector }, cancellation);
        var before = await ViewsAsync(issuer);
        await issuer.ScalarAsync<object>("truncate issuant.mt_doc_record, issuant.mt_doc_offer");

        await RebuildAsync(issuer);

        var kinds = await issuer.ScalarAsync<string[]>("select array_agg(distinct type::text) from issuant.mt_events");
        Assert.All(["scheduled", "unscheduled", "withheld", "allowed"], kind => Assert.Contains($"record_offer_{kind}", kinds));
        Assert.Equal(before, await ViewsAsync(issuer));
    }

    [Fact]
    public async Task Emptied_views_come_back_the_same_after_an_erasure_too()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { Settings = { ["Issuant:StatusListSize"] = "8" } });
        var records = Enumerable.Range(0, 12).Select(_ => Samples.Entitlement()).ToArray();
        var held = await Task.WhenAll(records.Select(issuer.IssueAsync));
        await issuer.OrderAsync("suspend", held[0].Id);
        await issuer.OrderAsync("suspend", held[1].Id);
        await issuer.OrderAsync("reinstate", held[1].Id);
        await issuer.PostRecordAsync(records[2].With("initial_amount", 1));
        await issuer.MutateAsync("eraseSubject", new { subjectId = records[3].SubjectId() });
        await issuer.RunAsync(await issuer.PlanAsync(new { action = "REISSUE", credentialType = "EntitlementCredential" }));
        var (before, statuses, schema) = (await ViewsAsync(issuer), await Task.WhenAll(held.Select(issuer.StatusOfAsync)), await issuer.DumpAsync("--schema-only"));
        await issuer.ScalarAsync<object>("truncate issuant.mt_doc_record, issuant.mt_doc_offer, issuant.mt_doc_credential, issuant.mt_doc_status_list, issuant.mt_doc_batch, issuant.status_bits");

        var said = await RebuildAsync(issuer);

        Assert.Contains($"from {await issuer.EventCountAsync()} events", said);
        Assert.Equal(before, await ViewsAsync(issuer));
        Assert.Equal(statuses, await Task.WhenAll(held.Select(issuer.StatusOfAsync)));
        Assert.Equal(schema, await issuer.DumpAsync("--schema-only"));
    }

    [Fact]
    public async Task Dropped_views_come_back_the_same_with_their_deliveries()
    {
        await using var gateway = await StandIn.StartAsync(_ => new Answer(200));
        await using var issuer = await TestIssuer.StartAsync(new() { Settings = { ["Issuant:SmsGateway:Url"] = $"{gateway.Url}/?to={{to}}&text={{text}}" } });
        var offer = await issuer.OfferForAsync(DeliveryCalls.Reachable(mobile: "+12025550142"));
        Assert.Equal(["SMS LINK SENT"], await DeliveryCalls.SettledAsync(issuer, offer));
        var held = await new TestWallet(issuer).CollectAsync(offer);
        await issuer.OrderAsync("revoke", held.Id);
        var before = await ViewsAsync(issuer);
        // That one is Wolverine's.
        var views = (await issuer.ScalarAsync<string[]>(ViewTables)).Except(["mt_doc_envelope"]);
        await issuer.ScalarAsync<object>($"drop table {string.Join(", ", views.Select(table => $"issuant.{table}"))}");

        Assert.Contains("Replaying: 100%", await RebuildAsync(issuer));

        Assert.Equal(before, await ViewsAsync(issuer));
        Assert.Equal(Status.Revoked, await issuer.StatusOfAsync(held));
    }

    [Fact]
    public async Task A_service_that_runs_through_rebuilds_serves_whole_lists_redeems_no_code_twice_and_loses_nothing()
    {
        await using var issuer = await TestIssuer.StartAsync();
        var (wallet, revoked) = (new TestWallet(issuer), await issuer.IssueAsync(Samples.Entitlement()));
        await issuer.OrderAsync("revoke", revoked.Id);
        var spent = await wallet.CodeAsync(await issuer.OfferForAsync(Samples.Entitlement()));
        (await wallet.RedeemAsync(spent)).Ok();
        List<Held> meanwhile = [];

        var rebuilds = Task.Run(async () =>
        {
            for (var i = 0; i < 4; i++)
                await RebuildAsync(issuer);
        }, TestContext.Current.CancellationToken);
        do
        {
            Assert.Equal(Status.Revoked, await issuer.StatusOfAsync(revoked));
            Assert.Equal("invalid_grant", (await wallet.RedeemAsync(spent)).Error);
            meanwhile.Add(await issuer.IssueAsync(Samples.Entitlement()));
            (await issuer.OrderAsync("suspend", meanwhile[^1].Id)).Accepted();
        }
        while (!rebuilds.IsCompleted);
        await rebuilds;

        Assert.All(await Task.WhenAll(meanwhile.Select(issuer.StatusOfAsync)), status => Assert.Equal(Status.Suspended, status));
        Assert.Equal(meanwhile.Count, (int)(await issuer.GraphQLAsync("{ credentials(state: SUSPENDED) { totalCount } }"))["totalCount"]);
    }

    private static async Task<string> RebuildAsync(TestIssuer issuer)
    {
        using var output = new StringWriter();
        await RebuildCommand.RunAsync(new Settings(new ConfigurationBuilder().AddInMemoryCollection(issuer.Settings).Build()), output, output, CancellationToken.None);
        return output.ToString();
    }

    private static async Task<string[]> ViewsAsync(TestIssuer issuer) => await Task.WhenAll((await issuer.ScalarAsync<string[]>(ViewTables)).Select(async table =>
        table + await issuer.ScalarAsync<string>($"select string_agg(line, ' ' order by line) from (select (to_jsonb(v) - 'stamp')::text as line from issuant.{table} v) lines")));
}
