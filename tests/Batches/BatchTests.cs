using System.Text.Json.Nodes;
using Issuant.Application.Batches;
using Issuant.Domain;
using Issuant.Domain.Batches;
using Issuant.Tests.Support;

namespace Issuant.Tests.Batches;

public sealed class BatchTests
{
    private const string Type = "EntitlementCredential";

    [Fact]
    public async Task Revoking_a_cycle_first_tells_how_many_and_then_ends_only_those()
    {
        var (issuer, program) = (await TestCluster.SharedAsync(), Samples.NewId());
        var (issued, pending) = (In(program, "March"), In(program, "March"));
        var (target, otherCycle, otherProgram) = (await issuer.IssueAsync(issued), await issuer.IssueAsync(In(program, "April")), await issuer.IssueAsync(In(Samples.NewId(), "March")));
        var offer = await issuer.OfferForAsync(pending);

        var planned = await issuer.PlanAsync(new { action = "REVOKE", credentialType = Type, program = $"{program}", cycle = "March" });
        Assert.Equal(("READY", 2, 0), Progress(planned));
        Assert.Equal(Status.Valid, await issuer.StatusOfAsync(target));

        var latecomer = await issuer.IssueAsync(In(program, "March"));
        var key = await issuer.CreateApiKeyAsync("OPERATOR");
        var ran = await issuer.RunAsync(planned, key);

        Assert.Equal(("FINISHED", 2, 2), Progress(ran));
        Assert.Equal([Status.Revoked, Status.Valid, Status.Valid, Status.Valid], await Task.WhenAll(new[] { target, otherCycle, otherProgram, latecomer }.Select(issuer.StatusOfAsync)));
        Assert.Equal("CANCELLED", (string)(await issuer.OfferAsync((string)offer["id"]))["state"]);
        var revoked = await issuer.CredentialAsync(target.Id, "reason statusChangedBy");
        Assert.Equal(("Paid twice.", (string)ran["startedBy"]), ((string)revoked["reason"], (string)revoked["statusChangedBy"]));
        Assert.Empty((await issuer.PostRecordAsync(pending.With("initial_amount", 1))).Ok()["offers"].AsArray());
        Assert.Equal("WRONG_BATCH_STATE", (await issuer.MutateAsync("runBatch", new { id = (string)planned["id"] })).RefusalCode());
    }

    [Fact]
    public async Task Offering_passes_over_the_ineligible_and_over_what_an_operator_stopped_unless_told()
    {
        var (issuer, program) = (await TestCluster.SharedAsync(), Samples.NewId());
        await issuer.OrderAsync("revoke", (await issuer.IssueAsync(In(program))).Id);
        await issuer.PostRecordAsync(In(program).With("state", "draft"));
        await issuer.IssueAsync(In(program));

        Assert.Equal(0, (int)(await issuer.PlanAsync(new { action = "OFFER", credentialType = Type, program = $"{program}" }))["matched"]);
        var ran = await issuer.RunAsync(await issuer.PlanAsync(new { action = "OFFER", credentialType = Type, program = $"{program}", includeHeld = true }));

        Assert.Equal(("FINISHED", 1, 1), Progress(ran));
    }

    [Fact]
    public async Task A_reissue_leaves_the_old_credential_valid_until_the_new_one_is_collected()
    {
        var (issuer, program) = (await TestCluster.SharedAsync(), Samples.NewId());
        var record = In(program);
        var old = await issuer.IssueAsync(record);
        Assert.Equal(0, (int)(await issuer.PlanAsync(new { action = "REISSUE", credentialType = Type, program = $"{program}", belowVersion = 1 }))["matched"]);

        await issuer.RunAsync(await issuer.PlanAsync(new { action = "REISSUE", credentialType = Type, program = $"{program}", belowVersion = 2 }));
        Assert.Equal(Status.Valid, await issuer.StatusOfAsync(old));
        await issuer.IssueAsync(record);

        Assert.Equal("REPLACED", (string)(await issuer.CredentialAsync(old.Id))["cause"]);
    }

    [Fact]
    public async Task A_cancelled_batch_cannot_run_and_a_bad_plan_says_why()
    {
        var issuer = await TestCluster.SharedAsync();
        var id = (string)(await issuer.PlanAsync(new { action = "REVOKE", credentialType = Type, program = "none" }))["id"];

        (await issuer.MutateAsync("cancelBatch", new { id })).Accepted();

        Assert.Equal("WRONG_BATCH_STATE", (await issuer.MutateAsync("runBatch", new { id })).RefusalCode());
        Assert.Equal("INVALID_INPUT", (await issuer.MutateAsync("planBatch", new { action = "WITHDRAW_KEY", credentialType = Type })).RefusalCode());
        Assert.Contains(Type, (string)(await issuer.MutateAsync("planBatch", new { action = "OFFER", credentialType = "Entitlment" }))["errors"][0]["message"]);
    }

    [Fact]
    public async Task A_batch_that_is_stuck_when_its_node_stops_is_finished_by_the_next()
    {
        const int count = BatchWork.PageSize + 1;
        await using var first = await TestIssuer.StartAsync();
        await Task.WhenAll(Enumerable.Range(0, count).Select(_ => first.OfferForAsync(Samples.Entitlement())));
        var planned = await first.PlanAsync(new { action = "REVOKE", credentialType = Type });
        var last = await first.ScalarAsync<Guid>("select id from vault.records order by id desc limit 1");
        await first.ScalarAsync<object>($"alter table vault.records add constraint stuck check (id <> '{last}') not valid");

        await first.Service<Issuant.Application.Commands.CommandBus>().SendAsync(new RunBatch(Guid.Parse((string)planned["id"]), null) { By = "tester" }, CancellationToken.None);
        await Eventually.TrueAsync(() => Task.FromResult(first.Log.Errors.Contains("stuck", StringComparison.Ordinal)));
        Assert.Equal(("RUNNING", count, count - 1), Progress(await first.BatchAsync(planned)));
        await first.DisposeAsync();
        await first.ScalarAsync<object>("alter table vault.records drop constraint stuck");

        await using var second = await first.AnotherNodeAsync();

        Assert.Equal(("FINISHED", count, count), Progress(await second.SettledAsync(planned)));
        Assert.Equal(count, await second.ScalarAsync<long>("select count(*) from issuant.mt_events where type = 'offer_cancelled'"));
    }

    [Fact]
    public async Task A_retired_type_offers_nothing_while_its_credentials_still_follow_their_records()
    {
        await using var issuer = await TestIssuer.StartAsync();
        var record = Samples.Entitlement();
        var (held, offer) = (await issuer.IssueAsync(record), await issuer.OfferForAsync(Samples.Entitlement()));

        await issuer.SettledAsync((await issuer.MutateAsync("retireCredentialType", new { code = Type }, "batch { id }")).Accepted()["batch"]);

        Assert.Equal("TYPE_RETIRED", (string)(await issuer.OfferAsync((string)offer["id"], "cause"))["cause"]);
        Assert.Null((await issuer.GetAsync("/.well-known/openid-credential-issuer")).Ok()["credential_configurations_supported"][Type]);
        Assert.Equal(200, (await issuer.GetAsync($"/credentials/{Type}")).Status);
        Assert.Equal("""{"changed":true,"offers":[]}""", (await issuer.PostRecordAsync(Samples.Entitlement())).Text);
        Assert.Equal("TYPE_RETIRED", (await issuer.MutateAsync("createOffer", new { credentialType = Type, recordKey = record.Code() })).RefusalCode());
        await issuer.PostRecordAsync(record);
        Assert.Equal(Status.Valid, await issuer.StatusOfAsync(held));
        await issuer.PostRecordAsync(record.With("state", "cancelled"));
        Assert.Equal(Status.Revoked, await issuer.StatusOfAsync(held));

        await using var restarted = await issuer.AnotherNodeAsync();
        Assert.Empty((await restarted.PostRecordAsync(Samples.Entitlement())).Ok()["offers"].AsArray());
    }

    [Theory]
    [InlineData("Revoke", true)]
    [InlineData("RetireType", false)]
    [InlineData("WithdrawKey", false)]
    public void What_follows_from_a_retired_type_or_a_stolen_key_cannot_be_cancelled(string action, bool mayBeCancelled)
    {
        var stamp = new Stamp(Actors.System, DateTimeOffset.UnixEpoch);
        var running = new BatchJob(Guid.NewGuid(), Enum.Parse<BatchAction>(action), new(), stamp) { State = BatchState.Running };

        Assert.Equal(mayBeCancelled, running.Cancel(stamp).Refusal is null);
    }

    private static JsonObject In(int program, string cycle = "March") => Samples.Entitlement().With("program_id.id", program).With("cycle_id.name", cycle);

    private static (string, int, int) Progress(JsonNode batch) => ((string)batch["state"], (int)batch["matched"], (int)batch["done"]);
}
