using System.Text.Json.Nodes;
using Issuant.Api;
using Issuant.Application.Offers;
using Issuant.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Issuant.Tests.Audit;

/// <summary>The commands, against a running service.</summary>
public sealed class OfflineExportTests : IDisposable
{
    private const string Type = "EntitlementCredential";
    private const string Membership = "ProgramMembershipCredential";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("issuant-audit-");

    private string Export => Path.Combine(_folder.FullName, "log.jsonl");

    [Fact]
    public async Task An_honest_history_from_two_nodes_verifies_and_its_totals_are_the_services_own()
    {
        await using var first = await TestIssuer.StartAsync(new() { OnSocket = true, BasePath = "/social", Settings = { ["Issuant:StatusListSize"] = "8" } });
        await using var second = await first.AnotherNodeAsync();
        var (key, earlier, proof) = ($"{await first.LogKeyAsync()}", Path.Combine(_folder.FullName, "earlier"), Path.Combine(_folder.FullName, "proof"));
        var held = await Task.WhenAll(Enumerable.Range(0, 20).Select(i => (i % 2 == 0 ? first : second).IssueAsync(Samples.Entitlement())));
        File.WriteAllText(earlier, (await first.GetAsync("/audit/checkpoint")).Text);
        await WalletsStumbleAsync(second);
        await RecordsChangeAsync(first, second);
        await OperatorsActAsync(first, second, held[0]);

        var exported = await ExportAsync(first.BaseUrl, await first.CreateApiKeyAsync("AUDITOR"));
        var verified = await OfflineLog.RunAsync("verify", Export, "--log-key", key, "--since", earlier, "--format", "json");

        Assert.True((exported.Exit, verified.Exit) is (0, 0), exported.Error + verified.Error);
        var totals = JsonNode.Parse(verified.Output)["totals"];
        Assert.Superset(
            new HashSet<string> { "offer_locked", "offer_lapsed", "credential_copied", "credential_suspension_lifted", "record_released", "batch_cancelled", "type_retired", "person_erased", "erasure_lifted" },
            totals["kind"].AsObject().Select(kind => kind.Key).ToHashSet());
        foreach (var (kind, counts) in totals["kind"].AsObject())
            Assert.Equal(await first.ScalarAsync<long>($"select count(*) from issuant.mt_events where type = '{kind}'"), (long)counts["events"]);
        var states = (await first.GraphQLAsync("{ credentials(first: 100) { nodes { state } } }"))["nodes"].Each("state");
        Assert.All(states.CountBy(state => state.ToLowerInvariant()), state => Assert.Equal(state.Value, totals["credentials"].AsObject().Sum(type => (int)type.Value[state.Key])));

        var credential = held[1].Encoded;
        File.WriteAllText(proof, (string)(await second.GraphQLAsync("query($credential: String!) { issuanceProof(credential: $credential) { portable } }", new { credential }))["portable"]);
        Assert.StartsWith($"Proved: credential {held[1].Id}", (await OfflineLog.RunAsync("proof", proof, "--log-key", key, "--credential", credential)).Output);
    }

    [Fact]
    public async Task An_export_names_what_was_done_behind_the_services_back_and_is_kept()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true });
        await issuer.IssueAsync(Samples.Entitlement());
        await issuer.SettledCheckpointAsync();
        await issuer.TamperAsync(
            """
            update issuant.mt_events set data = jsonb_set(data, '{needsPin}', 'true') where type = 'offer_created';
            delete from issuant.mt_events where type = 'status_slots_reserved';
            insert into issuant.mt_events (seq_id, id, stream_id, version, data, type, mt_dotnet_type)
            select nextval('issuant.mt_events_sequence'), gen_random_uuid(), stream_id, version + 1, data, type, mt_dotnet_type from issuant.mt_events where type = 'offer_redeemed'
            """);

        var (exit, _, error) = await ExportAsync(issuer.BaseUrl);

        Assert.Equal(1, exit);
        Assert.Matches(@"offer_created in stream .* edited after .*\n.*leaf \d+: The event was removed.*\n.*offer_redeemed in stream .* did not write it", error);
        Assert.Equal([Export], Directory.GetFiles(_folder.FullName));
        Assert.Contains("does not exist yet", (await Assert.ThrowsAsync<StartupException>(() => ExportAsync(issuer.BaseUrl))).Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_download_that_ends_early_leaves_nothing_under_the_name(bool breaksOff)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        await using var server = builder.Build();
        server.Urls.Add("http://127.0.0.1:0");
        server.MapGet("/audit/key", () => $"{OfflineLog.Key}\n");
        server.MapGet("/audit/export", async (HttpResponse response) =>
        {
            var lines = new OfflineLog().Lines;
            response.ContentLength = breaksOff ? OfflineLog.Bytes(lines).Length : null;
            await response.Body.WriteAsync(OfflineLog.Bytes(lines[..^1]));
        });
        await server.StartAsync(TestContext.Current.CancellationToken);

        if (breaksOff)
            Assert.Contains("broke off", (await Assert.ThrowsAsync<StartupException>(() => ExportAsync(server.Urls.Single()))).Message);
        else
            Assert.True(await ExportAsync(server.Urls.Single()) is (1, "", var error) && error.Contains("cut off, after 4 of 5", StringComparison.Ordinal));

        Assert.False(File.Exists(Export));
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private static async Task WalletsStumbleAsync(TestIssuer issuer)
    {
        var (wallet, guarded) = (new TestWallet(issuer), Samples.Entitlement());
        await issuer.OfferForAsync(guarded);
        var code = await wallet.CodeAsync(await issuer.CreateOfferAsync(guarded.Code(), txCode: true));
        for (var guess = 0; guess < 6; guess++)
            await wallet.RedeemAsync(code, "1");

        var token = await wallet.TokenAsync(await issuer.OfferForAsync(Samples.Entitlement()));
        (await wallet.RequestAsync(token)).Ok();
        (await wallet.RequestAsync(token)).Ok();

        await wallet.TokenAsync(await issuer.OfferForAsync(Samples.Entitlement()));
        issuer.Clock.Advance(TimeSpan.FromMinutes(6));
        await issuer.Service<Sweeper>().SweepAsync(CancellationToken.None);
    }

    private static async Task RecordsChangeAsync(TestIssuer first, TestIssuer second)
    {
        var (record, registry) = (Samples.Entitlement(), await first.CreateApiKeyAsync("REGISTRY"));
        await first.IssueAsync(record);
        await second.IssueAsync(record.With("initial_amount", 2));
        await first.OrderAsync("revoke", (await first.IssueAsync(record.With("initial_amount", 3))).Id);
        (await second.PostRecordAsync(record.With("partner_id.id", Samples.NewId()), key: registry)).Ok();
        await new TestWallet(first).CollectAsync(await first.CreateOfferAsync(record.Code()));
        (await second.MutateAsync("issueCredential", new { credentialType = Type, recordKey = record.Code() })).Accepted();
        (await first.SendAsync("DELETE", $"/api/v1/records/spp.entitlement/{record.Code()}", bearer: registry)).Ok();

        var member = Samples.Read("membership.json");
        Task<Reply> PostAsync(string state) => second.PostRecordAsync(member.With("state", state), "spp.program.membership", registry);
        (await PostAsync("enrolled")).Ok();
        var card = await new TestWallet(first).CollectAsync(await first.CreateOfferAsync($"{member["id"]}", credentialType: Membership), Membership);
        await PostAsync("paused");
        await first.OrderAsync("suspend", card.Id);
        await PostAsync("enrolled");
        await first.OrderAsync("reinstate", card.Id);
    }

    private static async Task OperatorsActAsync(TestIssuer first, TestIssuer second, Held held)
    {
        var (desk, forgotten) = (await first.CreateApiKeyAsync("OPERATOR"), Samples.Entitlement());
        await first.IssueAsync(forgotten);
        await first.OfferForAsync(forgotten.With("code", "ENT-SECOND"));
        (await second.MutateAsync("eraseSubject", new { subjectId = forgotten.SubjectId() }, key: desk)).Accepted();
        (await second.MutateAsync("liftErasure", new { subjectId = forgotten.SubjectId() }, key: desk)).Accepted();
        await first.OrderAsync("suspend", held.Id);

        var signingKeyId = (string)(await first.GraphQLAsync("{ signingKeys { nodes { id } } }"))["nodes"][0]["id"];
        await second.GraphQLAsync("mutation { rotateSigningKey { signingKey { kid } } }");
        await first.IssueAsync(forgotten);
        await first.RunAsync(await first.PlanAsync(new { action = "REISSUE", credentialType = Type }), desk);
        await first.SettledAsync((await first.MutateAsync("declareKeyCompromised", new { signingKeyId }, "batch { id }")).Accepted()["batch"]);
        await second.RunAsync(await second.PlanAsync(new { action = "REVOKE", credentialType = Type }), desk);
        await second.RunAsync(await second.PlanAsync(new { action = "OFFER", credentialType = Type, includeHeld = true }), desk);
        (await first.MutateAsync("cancelBatch", new { id = (string)(await first.PlanAsync(new { action = "REVOKE", credentialType = Type }))["id"] })).Accepted();

        first.Clock.Advance(TimeSpan.FromDays(40));
        await second.IssueAsync(Samples.Entitlement());
        await second.OfferForAsync(Samples.Entitlement());
        await first.SettledAsync((await first.MutateAsync("retireCredentialType", new { code = Type }, "batch { id }", desk)).Accepted()["batch"]);
    }

    private Task<(int Exit, string Output, string Error)> ExportAsync(string url, string key = TestIssuer.AdminKey) => OfflineLog.RunAsync("export", "--out", Export, "--url", url, "--key", key);
}
