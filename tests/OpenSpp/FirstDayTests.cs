using System.Text.Json.Nodes;
using Issuant.Application.Commands;
using Issuant.Application.Records;
using Issuant.Domain;
using Issuant.Tests.Browser;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;
using Issuant.Tests.Types;
using static Issuant.Tests.OpenSpp.OpenSppCalls;

namespace Issuant.Tests.OpenSpp;

/// <summary>Each test has a node of its own, whose clock it moves.</summary>
public sealed class FirstDayTests : IAsyncLifetime
{
    private const string Model = "spp.entitlement";

    // Manila is eight hours ahead of UTC.
    private static readonly DateTimeOffset FirstOfFebruary = new(2027, 1, 31, 16, 0, 0, TimeSpan.Zero);

    private readonly OpenSppNode _node = new();

    private TestIssuer Issuer => _node.Issuer;

    public ValueTask InitializeAsync() => _node.InitializeAsync();

    public ValueTask DisposeAsync() => _node.DisposeAsync();

    [Fact]
    public async Task The_offer_is_made_and_sent_once_when_the_day_begins_in_the_time_zone()
    {
        var record = Coming().With("valid_until", "2027-02-28");
        var answer = await Issuer.SendRecordAsync(Model, record);
        var early = await Issuer.MutateAsync("createOffer", new { credentialType = Cash, recordKey = record.Code() });
        Assert.Empty(answer["offers"].AsArray());
        Assert.Equal("NOT_YET_VALID", early.RefusalCode());
        Assert.Equal(FirstOfFebruary, await DueAtAsync(record));

        Issuer.Clock.SetUtcNow(FirstOfFebruary.AddMinutes(-1));
        await Issuer.SweepAsync();
        Assert.Empty(await Issuer.OfferStatesAsync(Model, record.Code()));

        Issuer.Clock.SetUtcNow(FirstOfFebruary);
        await Task.WhenAll(Issuer.SweepAsync(), Issuer.SweepAsync());
        Assert.Single(await _node.TextsToAsync(record.Mobile()));
        Assert.Null(await DueAtAsync(record));

        var held = await Issuer.IssueAsync(record);
        Assert.Equal(FirstOfFebruary.ToUnixTimeSeconds(), (long)held.Claims["nbf"]);
        Assert.Equal(FirstOfFebruary.AddDays(28).ToUnixTimeSeconds() - 1, (long)held.Claims["exp"]);
        await Issuer.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task A_node_that_starts_after_the_day_makes_and_sends_the_offer_by_itself()
    {
        var record = Coming();
        await Issuer.SendRecordAsync(Model, record);
        await Issuer.DisposeAsync();
        Issuer.Clock.SetUtcNow(FirstOfFebruary.AddDays(10));

        await using var restarted = await Issuer.AnotherNodeAsync();
        await Eventually.TrueAsync(() => Task.FromResult(_node.Sms.To(record.Mobile()) is not []));

        Assert.Equal(["PENDING"], await restarted.OfferStatesAsync(Model, record.Code()));
    }

    [Fact]
    public async Task What_happens_before_the_day_decides_whether_an_offer_comes()
    {
        var paid = Coming();
        var deleted = Coming();
        var postponed = Coming();
        var broughtForward = Coming();
        var backAgain = Coming();
        foreach (var record in (JsonObject[])[paid, deleted, postponed, broughtForward, backAgain])
            await Issuer.SendRecordAsync(Model, record);

        await Issuer.SendRecordAsync(Model, paid.With("payment_status", "paid"));
        var path = $"/api/v1/records/{Model}/{deleted.Code()}";
        (await Issuer.SendAsync("DELETE", path, bearer: TestIssuer.AdminKey)).Ok();
        await Issuer.SendRecordAsync(Model, postponed.With("valid_from", "2027-03-01"));
        await Issuer.OfferForAsync(broughtForward.With("valid_from", "2027-01-10"));
        await Issuer.SendRecordAsync(Model, backAgain.With("partner_id.disabled", "2027-01-05 10:00:00"));
        await Issuer.SendRecordAsync(Model, backAgain.With("partner_id.disabled", false));
        Assert.Null(await DueAtAsync(paid));
        Assert.Single(await _node.TextsToAsync(broughtForward.Mobile()));

        Issuer.Clock.SetUtcNow(FirstOfFebruary);
        await Issuer.SweepAsync();

        Assert.Single(await _node.TextsToAsync(backAgain.Mobile()));
        Assert.Single(await _node.TextsToAsync(broughtForward.Mobile()));
        foreach (var record in (JsonObject[])[paid, deleted, postponed])
            Assert.Empty(await _node.TextsToAsync(record.Mobile()));
        Assert.Equal(FirstOfFebruary.AddDays(28), await DueAtAsync(postponed));
        await Issuer.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task An_operator_may_issue_earlier_and_its_days_count_from_the_first()
    {
        var record = Coming();
        await Issuer.SendRecordAsync(Model, record);

        var held = await Issuer.IssueDirectlyAsync(Cash, record.Code());

        Assert.Equal(FirstOfFebruary.ToUnixTimeSeconds(), (long)held.Claims["nbf"]);
        Assert.Equal(FirstOfFebruary.AddDays(365).ToUnixTimeSeconds(), (long)held.Claims["exp"]);
        Assert.Null(await DueAtAsync(record));

        Issuer.Clock.SetUtcNow(FirstOfFebruary);
        await Issuer.SweepAsync();
        Assert.Empty(await Issuer.OfferStatesAsync(Model, record.Code()));
        Assert.Equal("VALID", await Issuer.StandingAsync(held.Id));
        await Issuer.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task Batches_stop_a_scheduled_offer_and_schedule_a_replacement()
    {
        var stopped = Coming().With("program_id.id", 1);
        var reissued = Coming().With("program_id.id", 2);
        await Issuer.SendRecordAsync(Model, stopped);
        await Issuer.SendRecordAsync(Model, reissued);
        await Issuer.IssueDirectlyAsync(Cash, reissued.Code());

        await Issuer.RunAsync(await Issuer.PlanAsync(new { action = "REVOKE", credentialType = Cash, program = "1" }));
        await Issuer.RunAsync(await Issuer.PlanAsync(new { action = "REISSUE", credentialType = Cash, program = "2" }));
        await Issuer.SendRecordAsync(Model, stopped);
        await Issuer.SendRecordAsync(Model, reissued);
        Assert.Null(await DueAtAsync(stopped));
        Issuer.Clock.SetUtcNow(FirstOfFebruary);
        await Issuer.SweepAsync();

        Assert.Empty(await Issuer.OfferStatesAsync(Model, stopped.Code()));
        Assert.Equal(["PENDING"], await Issuer.OfferStatesAsync(Model, reissued.Code()));
        await Issuer.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task An_offer_whose_type_gains_a_first_day_signs_nothing_early_and_comes_again_on_the_day()
    {
        var type = Definitions.NewType(new { autoOffer = true, mapping = "{state}" });
        var record = Definitions.NewRecord();
        (await Issuer.SendTypeAsync(type)).Accepted();
        var offer = (await Issuer.SendRecordAsync(type.Model(), record))["offers"][0];
        (await Issuer.SendTypeAsync(type.With("notBefore", "\"2027-02-01\""))).Accepted();

        var wallet = new TestWallet(Issuer);
        var refused = await wallet.RequestAsync(await wallet.TokenAsync(offer), type: type.Code());
        Issuer.Clock.Advance(TimeSpan.FromHours(1));
        await Issuer.SweepAsync();
        Assert.NotEqual(200, refused.Status);
        Assert.Equal(["EXPIRED"], await Issuer.OfferStatesAsync(type.Model(), record["id"]));

        Issuer.Clock.SetUtcNow(FirstOfFebruary);
        await Issuer.SweepAsync();
        Assert.Contains("PENDING", await Issuer.OfferStatesAsync(type.Model(), record["id"]));
        await Issuer.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task Today_and_an_ids_last_day_are_those_of_the_time_zone()
    {
        var record = Json("""{"id": 1, "reg_ids": [{"value": "42", "expiry_date": "2027-01-31"}]}""");
        await Issuer.SendRecordAsync("res.partner", record);
        var before = await Issuer.IssueDirectlyAsync(Profile, 1);

        Issuer.Clock.SetUtcNow(FirstOfFebruary);
        var after = await Issuer.IssueDirectlyAsync(Profile, 1);

        Assert.Equal(FirstOfFebruary.ToUnixTimeSeconds() - 1, (long)before.Claims["exp"]);
        Assert.Equal("42", (string)before.Claims["nationalId"]);
        Assert.Null(after.Claims["nationalId"]);
    }

    [Fact]
    public async Task The_portal_and_the_console_say_what_waits_and_until_when()
    {
        var scheduled = Coming();
        var issued = Coming();
        var withheld = Samples.Entitlement();
        await Issuer.SendRecordAsync(Model, scheduled);
        await Issuer.SendRecordAsync(Model, issued);
        var held = await Issuer.IssueDirectlyAsync(Cash, issued.Code());
        await Issuer.Service<CommandBus>().SendAsync(
            new PostBatch(Model, [withheld], BatchMode.Store)
            {
                By = Actors.Connector,
                Restraint = new(MayOffer: false, MaySupersede: true),
            },
            TestContext.Current.CancellationToken);

        var shown = await Chromium.RunAsync("first-day.mjs", new
        {
            baseUrl = Issuer.BaseUrl,
            key = TestIssuer.AdminKey,
            link = await Issuer.LinkAsync(scheduled),
            pages = new
            {
                scheduled = $"records/{await Issuer.RecordIdAsync(scheduled)}",
                withheld = $"records/{await Issuer.RecordIdAsync(withheld)}",
                early = $"credentials/{held.Id}",
            },
        });

        Assert.Matches(@"(?s)Not ready yet.*on your phone from 1\sFebruary\s2027\.$", (string)shown["card"]);
        Assert.Matches("An offer is scheduled.*31 Jan 2027, 16:00 UTC", (string)shown["scheduled"]);
        Assert.Matches($"Not offered yet: {Cash}.*Registry page", (string)shown["withheld"]);
        Assert.Matches(@"Valid from\s31 Jan 2027, 16:00", (string)shown["early"]);
    }

    private static JsonObject Coming() =>
        Samples.Entitlement().With("valid_from", "2027-02-01").With("partner_id.mobile", NewNumber());

    private async Task<DateTimeOffset?> DueAtAsync(JsonObject record) =>
        (DateTimeOffset?)(await Issuer.RecordAsync(Model, record.Code(), "offerDueAt"))["offerDueAt"];
}
