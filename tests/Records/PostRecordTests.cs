using System.Text.Json.Nodes;
using Issuant.Tests.Support;

namespace Issuant.Tests.Records;

public sealed class PostRecordTests
{
    [Fact]
    public async Task Posting_again_changes_nothing_and_gives_the_same_offer()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        var first = (await issuer.PostRecordAsync(record)).Ok();

        var second = (await issuer.PostRecordAsync(record)).Ok();

        Assert.Equal((true, false), ((bool)first["changed"], (bool)second["changed"]));
        Assert.Equal(first["offers"].ToJsonString(), second["offers"].ToJsonString());
    }

    [Fact]
    public async Task Odoos_RPC_form_is_the_same_record()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement().Without("valid_from").With("write_date", "2026-01-15T18:00:00+08:00"));
        await issuer.PostRecordAsync(record);

        var rpc = record.With("partner_id", new JsonArray(record.SubjectId(), "María Peña")).With("program_id", new JsonArray(7, "Cash Transfer"))
            .With("valid_from", false).With("area_id", false).With("initial_amount", JsonNode.Parse("1250.500")).With("write_date", "2026-01-15 10:00:00");

        Assert.False((bool)(await issuer.PostRecordAsync(rpc)).Ok()["changed"]);
    }

    [Fact]
    public async Task A_bare_link_keeps_the_persons_name_and_an_explicit_empty_clears_it()
    {
        var (issuer, first) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        await issuer.PostRecordAsync(first);

        var bare = await issuer.IssueAsync(Samples.Entitlement().With("partner_id", first["partner_id"]["id"]));
        var cleared = await issuer.IssueAsync(first.With("partner_id.name", false));

        Assert.Equal("María Peña", (string)bare.Claims["beneficiaryName"]);
        Assert.False(cleared.Claims.ContainsKey("beneficiaryName"));
    }

    [Fact]
    public async Task An_id_with_leading_zeros_is_another_person_and_a_long_one_stays_exact()
    {
        var (issuer, id) = (await TestCluster.SharedAsync(), Samples.NewId());
        string[] ids = [$"{id}", $"00{id}", $"9007199254740993{id}"];

        var offers = await Task.WhenAll(ids.Select(text => issuer.OfferForAsync(Samples.Entitlement().With("partner_id.id", text[0] == '0' ? text : JsonNode.Parse(text)))));

        Assert.Equal(ids, await Task.WhenAll(offers.Select(async offer => (string)(await issuer.OfferAsync((string)offer["id"], "subjectId"))["subjectId"])));
    }

    [Fact]
    public async Task A_cosmetic_change_keeps_the_offer_which_then_gives_todays_values_and_keeps_the_credential()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        var offer = await issuer.OfferForAsync(record);
        Assert.Equal((string)offer["id"], (string)(await issuer.OfferForAsync(record.With("program_id.name", "Family Grant")))["id"]);

        var held = await new TestWallet(issuer).CollectAsync(offer);
        var answer = (await issuer.PostRecordAsync(record.Without("cycle_id").With("state", "trans2FSP").With("partner_id.mobile", "+12025550199"))).Ok();

        Assert.Equal("Family Grant", (string)held.Claims["programName"]);
        Assert.Equal("""{"changed":true,"offers":[]}""", answer.ToJsonString());
        Assert.Equal(Status.Valid, await issuer.StatusOfAsync(held));
    }

    [Fact]
    public async Task A_new_amount_supersedes_the_credential_and_brings_a_new_offer()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        var old = await issuer.IssueAsync(record);

        var renewed = await issuer.IssueAsync(record.With("initial_amount", 900));

        Assert.Equal(900, (double)renewed.Claims["amount"]["value"]);
        Assert.Equal((Status.Revoked, Status.Valid), (await issuer.StatusOfAsync(old), await issuer.StatusOfAsync(renewed)));
        Assert.Equal("SUPERSEDED", (string)(await issuer.CredentialAsync(old.Id))["cause"]);
    }

    [Theory]
    [InlineData("rdpd2ben", "PAID")]
    [InlineData("rejected2", "REJECTED")]
    [InlineData("expired", "EXPIRED")]
    [InlineData("draft", "INELIGIBLE")]
    public async Task A_bare_change_of_state_is_enough_to_revoke(string state, string cause)
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        var held = await issuer.IssueAsync(record);

        (await issuer.PostRecordAsync(new() { ["code"] = record.Code(), ["state"] = state, ["partner_id"] = record.SubjectId() })).Ok();

        Assert.Equal(Status.Revoked, await issuer.StatusOfAsync(held));
        Assert.Equal(cause, (string)(await issuer.CredentialAsync(held.Id))["cause"]);
    }

    [Fact]
    public async Task A_record_that_names_another_person_revokes_and_offers_to_them()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        var old = await issuer.IssueAsync(record);

        var theirs = await issuer.IssueAsync(record.With("partner_id", new JsonObject { ["id"] = Samples.NewId() }));

        Assert.Equal("PERSON_CHANGED", (string)(await issuer.CredentialAsync(old.Id))["cause"]);
        Assert.Equal((Status.Revoked, Status.Valid), (await issuer.StatusOfAsync(old), await issuer.StatusOfAsync(theirs)));
        Assert.NotEqual((string)old.Claims["sub"], (string)theirs.Claims["sub"]);
        Assert.False(theirs.Claims.ContainsKey("beneficiaryName"));
    }

    [Fact]
    public async Task A_late_post_of_an_older_version_is_ignored()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        await issuer.PostRecordAsync(record.With("state", "cancelled").With("write_date", "2026-06-02 09:00:00"));

        var answer = (await issuer.PostRecordAsync(record.With("write_date", "2026-06-01 09:00:00"))).Ok();

        Assert.Equal("""{"changed":false,"offers":[]}""", answer.ToJsonString());
    }

    [Fact]
    public async Task After_an_operators_revocation_only_an_operator_offers_again()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        (await issuer.OrderAsync("revoke", (await issuer.IssueAsync(record)).Id)).Accepted();

        foreach (var again in new[] { record, record.With("state", "draft"), record, record.With("initial_amount", 5), record.With("partner_id.id", Samples.NewId()) })
            Assert.Empty((await issuer.PostRecordAsync(again)).Ok()["offers"].AsArray());

        Assert.Equal(Status.Valid, await issuer.StatusOfAsync(await new TestWallet(issuer).CollectAsync(await issuer.CreateOfferAsync(record.Code()))));
    }

    [Fact]
    public async Task A_failed_check_stores_the_record_and_says_why_nothing_was_offered()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement().With("initial_amount", -5));

        var answer = (await issuer.PostRecordAsync(record)).Ok();

        Assert.Equal("""{"changed":true,"offers":[],"warnings":["EntitlementCredential: initial_amount is negative."]}""", answer.ToJsonString());
        Assert.Equal("CHECK_FAILED", (await issuer.MutateAsync("createOffer", new { credentialType = "EntitlementCredential", recordKey = record.Code() })).RefusalCode());
    }
}
