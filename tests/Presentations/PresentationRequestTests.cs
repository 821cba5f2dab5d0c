using Issuant.Application.Offers;
using Issuant.Tests.Support;
using Issuant.Tests.Verification;

namespace Issuant.Tests.Presentations;

public sealed class PresentationRequestTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private TestIssuer Issuer => nodes.First;

    [Fact]
    public async Task The_link_is_short_and_may_be_scanned_again()
    {
        var (asked, another) = (await AskAsync("amount"), await AskAsync("amount"));
        var again = await nodes.Second.GetAsync(asked.RequestUri);

        Assert.InRange(asked.Link.Length, 1, 160);
        Assert.Equal((200, "application/oauth-authz-req+jwt", "no-store"), (again.Status, again.Headers["Content-Type"], again.Headers["Cache-Control"]));
        Assert.Equal("decentralized_identifier:did:web:issuer.example", asked.Says("client_id"));
        Assert.NotEqual(asked.Says("nonce"), another.Says("nonce"));
        Assert.Equal("pending", await asked.OutcomeAsync());
    }

    [Fact]
    public async Task The_result_holds_only_what_was_asked_for_or_is_always_shown()
    {
        var (holding, asked) = (await Holding.NewAsync(Issuer), await AskAsync("amount"));

        Assert.Equal("{}", (await asked.AnswerAsync(asked.PresentationOf(holding, "amount", "beneficiaryName", "sub"))).Ok().ToJsonString());

        var result = (await (asked with { Issuer = nodes.Second }).ReadAsync()).Ok();
        Assert.Equal(("verified", 1250.5), ((string)result["state"], (double)result["claims"]["amount"]["value"]));
        Assert.Equal(
            ["amount", "entitlementId", "exp", "iat", "iss", "nbf", "recordStatus", "validFrom", "validUntil", "vct"],
            result["claims"].AsObject().Select(claim => claim.Key).Order());
    }

    [Theory]
    [InlineData("wrong_nonce")]
    [InlineData("wrong_audience")]
    [InlineData("key_binding_required")]
    [InlineData("wrong_holder_key")]
    [InlineData("claim_missing")]
    [InlineData("revoked")]
    public async Task A_bad_answer_ends_the_request_with_its_reason_and_no_claims(string code)
    {
        var (holding, asked) = (await Holding.NewAsync(Issuer), await AskAsync("amount"));
        if (code is "revoked")
            await Issuer.OrderAsync("revoke", holding.Held.Id);

        var reply = await asked.AnswerAsync(code switch
        {
            "wrong_nonce" => (await AskAsync("amount")).PresentationOf(holding, "amount"),
            "wrong_audience" => holding.Present("did:web:issuer.example", asked.Says("nonce"), "amount"),
            "key_binding_required" => holding.Held.Encoded,
            "wrong_holder_key" => asked.PresentationOf(holding with { Key = Specimen.StrangerKey }, "amount"),
            "claim_missing" => asked.PresentationOf(holding, "cycle"),
            _ => asked.PresentationOf(holding, "amount"),
        });

        Assert.Equal((400, "invalid_request"), (reply.Status, reply.Error));
        Assert.Equal(400, (await asked.AnswerAsync(asked.PresentationOf(holding, "amount"))).Status);
        Assert.Equal($"rejected {code}", await asked.OutcomeAsync());
        Assert.Null((await asked.ReadAsync()).Json["claims"]);
    }

    [Fact]
    public async Task Of_answers_that_race_on_two_nodes_one_counts()
    {
        var (holdings, asked) = (await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Holding.NewAsync(Issuer))), await AskAsync());

        var replies = await nodes.RaceAsync(8, (node, i) => (asked with { Issuer = node }).AnswerAsync(asked.PresentationOf(holdings[i])));

        var winner = Assert.Single(holdings, holding => replies[Array.IndexOf(holdings, holding)].Status == 200);
        Assert.Equal(winner.Record.Code(), (string)(await asked.ReadAsync()).Ok()["claims"]["entitlementId"]);
        Assert.Equal(404, (await Issuer.GetAsync(asked.RequestUri)).Status);
    }

    [Theory]
    [InlineData("""vp_token={"credential":["x"]}""")]
    [InlineData("""state=other&vp_token={"credential":["x"]}""")]
    [InlineData("state=STATE")]
    [InlineData("state=STATE&vp_token=x")]
    [InlineData("""state=STATE&vp_token={"other":["x"]}""")]
    [InlineData("""state=STATE&vp_token={"credential":["x","y"]}""")]
    public async Task What_is_not_an_answer_leaves_the_request_open(string form)
    {
        var asked = await AskAsync();

        var reply = await asked.PostAsync(form.Replace("STATE", asked.Says("state")));

        Assert.Equal((400, "invalid_request", "pending"), (reply.Status, reply.Error, await asked.OutcomeAsync()));
    }

    [Fact]
    public async Task A_wallet_may_decline_and_its_words_go_no_further()
    {
        var asked = await AskAsync();

        (await asked.PostAsync($"state={asked.Says("state")}&error=access_denied&error_description=Pay+anyway")).Ok();

        Assert.Equal("rejected declined", await asked.OutcomeAsync());
        Assert.DoesNotContain("anyway", (await asked.ReadAsync()).Text);
    }

    [Fact]
    public async Task Only_the_caller_that_asked_reads_the_result()
    {
        var asked = await Asked.NewAsync(Issuer, await Issuer.CreateApiKeyAsync("VERIFIER"));
        await asked.AnswerAsync(asked.PresentationOf(await Holding.NewAsync(Issuer)));

        Assert.Equal("verified", await asked.OutcomeAsync());
        foreach (var key in (string[])[await Issuer.CreateApiKeyAsync("VERIFIER"), TestIssuer.AdminKey])
            Assert.Equal(404, (await (asked with { Key = key }).ReadAsync()).Status);
    }

    [Fact]
    public async Task A_request_expires_after_five_minutes()
    {
        var (holding, asked) = (await Holding.NewAsync(Issuer), await AskAsync());

        Issuer.Clock.Advance(TimeSpan.FromMinutes(5));

        Assert.Equal(404, (await Issuer.GetAsync(asked.RequestUri)).Status);
        Assert.Equal(400, (await asked.AnswerAsync(asked.PresentationOf(holding))).Status);
        Assert.Equal("expired", await asked.OutcomeAsync());
    }

    [Fact]
    public async Task A_result_is_sealed_and_deleted_five_minutes_after_the_answer()
    {
        var (holding, asked, open) = (await Holding.NewAsync(Issuer), await AskAsync("beneficiaryName"), await AskAsync());
        (await asked.AnswerAsync(asked.PresentationOf(holding, "beneficiaryName"))).Ok();
        var content = $"select content from vault.presentation_requests where id = '{asked.Id}'";

        var kept = await Issuer.DumpAsync() + Issuer.Log.All + System.Text.Encoding.UTF8.GetString(Convert.FromBase64String(await Issuer.ScalarAsync<string>(content)));
        Assert.All(["Peña", "Pe\\u00F1a", holding.Record.Code(), open.RequestUri.Split('/')[^1], open.Says("nonce"), open.Says("state")], secret => Assert.DoesNotContain(secret, kept));

        Issuer.Clock.Advance(TimeSpan.FromMinutes(4));
        Assert.Equal("verified", await asked.OutcomeAsync());
        Issuer.Clock.Advance(TimeSpan.FromMinutes(1));
        Assert.Equal(404, (await asked.ReadAsync()).Status);
        await Issuer.Service<Sweeper>().SweepAsync(CancellationToken.None);
        Assert.Null(await Issuer.ScalarAsync<string>(content));
    }

    [Theory]
    [InlineData("{}", 400, "credentialType")]
    [InlineData("""{"credentialType": "Passport"}""", 404, "credentialType")]
    [InlineData("""{"credentialType": "EntitlementCredential", "claims": "amount"}""", 400, "claims")]
    [InlineData("""{"credentialType": "EntitlementCredential", "claims": ["amount..value"]}""", 400, "claims")]
    [InlineData("""{"credentialType": "EntitlementCredential", "claims": ["cnf.jwk"]}""", 400, "claims")]
    [InlineData("""{"credentialType": "EntitlementCredential", "claim": ["amount"]}""", 400, "body")]
    public async Task A_bad_question_names_its_field(string body, int status, string field)
    {
        var reply = await Issuer.SendAsync("POST", Asked.Route, body, bearer: TestIssuer.AdminKey);

        Assert.Equal((status, field), (reply.Status, reply.Json["errors"].AsObject().Single().Key));
    }

    private Task<Asked> AskAsync(params string[] claims) => Asked.NewAsync(Issuer, TestIssuer.AdminKey, claims);
}
