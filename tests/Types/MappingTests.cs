using Issuant.Application.Jq;
using Issuant.Application.Ledgers;
using Issuant.Application.Types;
using Issuant.Tests.Support;
using static Issuant.Tests.Types.Definitions;

namespace Issuant.Tests.Types;

public sealed class MappingTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private const string Runaway = "(0 | until(false; .))";

    private TestIssuer Issuer => nodes.First;

    [Fact]
    public async Task A_mapping_sees_no_environment()
    {
        var type = NewType(new { mapping = "{seen: [env, $ENV | length]}" });
        (await Issuer.SendTypeAsync(type)).Accepted();

        Assert.Equal("[0,0]", (await Issuer.HoldAsync(type, NewRecord())).Claims["seen"].ToJsonString());
    }

    [Theory]
    [InlineData("{iss: \"did:web:other.example\"}", "keeps for itself")]
    [InlineData("{(\"c\" + \"nf\"): {jwk: 1}}", "keeps for itself")]
    [InlineData("{a: {_sd: [\"x\"]}}", "keeps for itself")]
    [InlineData(Runaway, "ran for more than 2 seconds")]
    [InlineData("{other: input}", "sees only its record")]
    [InlineData("error(\"No: \" + .partner_id.name)", "No: Zoë Fictional")]
    public async Task A_record_whose_mapping_fails_is_refused_to_its_caller_alone(string mapping, string reason)
    {
        var type = NewType(new { mapping });
        (await Issuer.SendTypeAsync(type)).Accepted();
        var events = await Issuer.EventCountAsync();

        var refused = await Issuer.PostRecordAsync(NewRecord(), type.Model());

        Assert.Equal(422, refused.Status);
        Assert.Contains(reason, (string)refused.Json["detail"]);
        Assert.Equal(events, await Issuer.EventCountAsync());
        Assert.DoesNotContain("Fictional", Issuer.Log.All);
    }

    [Fact]
    public async Task A_mapped_status_does_not_displace_the_status_reference()
    {
        var type = NewType(new { mapping = "{status: {status_list: {idx: 0, uri: \"https://other.example\"}}}" });
        Assert.Contains("issued as recordStatus", (string)(await Issuer.SendTypeAsync(type)).Accepted()["notes"][0]);

        Assert.StartsWith(Issuer.BaseUrl, (await Issuer.HoldAsync(type, NewRecord())).ListUri);
    }

    [Fact]
    public async Task A_runaway_mapping_stalls_no_other_type()
    {
        var type = NewType(new { mapping = Runaway });
        (await Issuer.SendTypeAsync(type)).Accepted();
        await Issuer.IssueAsync(Samples.Entitlement());
        var program = CompiledType.Of((await Issuer.Service<DossierReader>().CatalogueAsync()).Types[type.Code()].Current).Program;
        using var stop = new CancellationTokenSource();

        var stuck = Enumerable.Range(0, JqRunner.ChildrenPerProgram).Select(_ => Issuer.Service<JqRunner>().RunAsync(program, "{}"u8.ToArray(), stop.Token)).ToArray();
        await Issuer.IssueAsync(Samples.Entitlement());
        await stop.CancelAsync();

        // Cancelled, so each was still running when the other type had issued.
        foreach (var run in stuck)
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => run);
    }

    [Theory]
    [InlineData("error(\"broken\")", "paused", "Suspended")]
    [InlineData("error(\"broken\")", "cancelled", "Revoked")]
    [InlineData(Runaway, "cancelled", "Revoked")]
    public async Task Neither_a_types_own_failing_mapping_nor_anothers_holds_up_a_loss_of_support(string failure, string state, string status)
    {
        var mapping = $"if .broken then {failure} else {{a: 1}} end";
        var (type, record) = (NewType(new { mapping, suspendWhen = ".state == \"paused\"" }), NewRecord());
        (await Issuer.SendTypeAsync(type)).Accepted();
        (await Issuer.SendTypeAsync(NewType(new { sourceModel = type.Model(), mapping, eligibleWhen = "true" }))).Accepted();
        var held = await Issuer.HoldAsync(type, record);

        (await Issuer.PostRecordAsync(record.With("broken", true).With("state", state), type.Model())).Ok();

        Assert.Equal(Enum.Parse<Status>(status), await Issuer.StatusOfAsync(held));
    }

    [Fact]
    public async Task A_cancellation_that_the_suspend_rule_fails_on_suspends_and_says_so()
    {
        var (type, record) = (NewType(new { mapping = "{a: 1}", suspendWhen = ".flag | startswith(\"hold\")" }), NewRecord());
        (await Issuer.SendTypeAsync(type)).Accepted();
        var held = await Issuer.HoldAsync(type, record.With("flag", "none"));

        Assert.Equal(422, (await Issuer.PostRecordAsync(record.With("flag", 1), type.Model())).Status);
        var answer = (await Issuer.PostRecordAsync(record.With("flag", 1).With("state", "cancelled"), type.Model())).Ok();

        Assert.Contains("suspend rule failed", (string)answer["warnings"][0]);
        Assert.Equal(Status.Suspended, await Issuer.StatusOfAsync(held));
    }

    [Fact]
    public async Task A_record_that_only_the_new_version_can_read_is_stored_and_its_credential_replaced()
    {
        var (type, record) = (NewType(new { mapping = "{score: .score | tonumber}" }), NewRecord());
        (await Issuer.SendTypeAsync(type)).Accepted();
        var held = await Issuer.HoldAsync(type, record.With("score", 3));
        (await Issuer.SendTypeAsync(type.With("mapping", "{score: .points}"))).Accepted();
        var renamed = record.With("score", "moved").With("points", 4);

        Assert.Single((await Issuer.PostRecordAsync(renamed, type.Model())).Ok()["offers"].AsArray());
        Assert.Equal(Status.Revoked, await Issuer.StatusOfAsync(held));

        var events = await Issuer.EventCountAsync();
        (await Issuer.PostRecordAsync(renamed, type.Model())).Ok();
        Assert.Equal(events, await Issuer.EventCountAsync());
    }
}
