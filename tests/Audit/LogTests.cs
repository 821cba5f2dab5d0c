using System.Text;
using System.Text.Json.Nodes;
using Issuant.Application.Audit;
using Issuant.Formats.Jose;
using Issuant.Formats.Merkle;
using Issuant.Formats.SdJwt;
using Issuant.Tests.Support;
using Npgsql;

namespace Issuant.Tests.Audit;

public sealed class LogTests
{
    [Fact]
    public async Task Every_event_gets_one_leaf_through_two_nodes_and_a_restart_and_proofs_link_the_checkpoints()
    {
        await using var first = await TestIssuer.StartAsync();
        await using var second = await first.AnotherNodeAsync();
        await Task.WhenAll(Enumerable.Range(0, 40).Select(i => (i % 2 == 0 ? first : second).IssueAsync(Samples.Entitlement())));
        var early = await second.SettledCheckpointAsync();
        await first.DisposeAsync();
        await using var third = await second.AnotherNodeAsync();
        await Task.WhenAll(Enumerable.Range(0, 40).Select(i => (i % 2 == 0 ? third : second).IssueAsync(Samples.Entitlement())));

        var late = await third.SettledCheckpointAsync();

        var leaves = (await third.ExportLinesAsync()).Skip(1).Select(line => MerkleTree.LeafHash(Encoding.UTF8.GetBytes(line[(line.IndexOf("\"entry\":", StringComparison.Ordinal) + 8)..^1]))).ToArray();
        Assert.Equal((await third.EventCountAsync(), late.Size), (late.Size, leaves.Length));
        Assert.Equal(late.Root, MerkleTree.Root(leaves));
        Assert.True(MerkleTree.VerifyConsistency(early.Size, late.Size, early.Root, late.Root, Hashes(await third.GraphQLAsync($"{{ consistencyProof(oldSize: {early.Size}) {{ hashes }} }}"))));
        foreach (var (index, tree) in new[] { (0, late), (255, late), (256, late), ((int)late.Size - 1, late), (17, early) })
        {
            var proof = await second.GraphQLAsync($"{{ inclusionProof(index: {index}, treeSize: {tree.Size}) {{ entry hashes }} }}");
            Assert.True(MerkleTree.VerifyInclusion(index, tree.Size, MerkleTree.LeafHash(Encoding.UTF8.GetBytes((string)proof["entry"])), Hashes(proof), tree.Root));
        }

        Assert.Equal(["INVALID_INPUT"], (await third.TryGraphQLAsync($"{{ inclusionProof(index: {late.Size}) {{ entry }} }}")).ErrorCodes());
        Assert.Equal(["INVALID_INPUT"], (await third.TryGraphQLAsync("{ consistencyProof(oldSize: 0) { hashes } }")).ErrorCodes());
    }

    [Fact]
    public async Task A_transaction_held_open_while_later_ones_commit_still_gets_its_leaf()
    {
        await using var slow = await TestIssuer.StartAsync(new() { Settings = { ["ConnectionStrings:Postgres"] = $"{await TestCluster.NewDatabaseAsync()};Command Timeout=300" } });
        await using var quick = await slow.AnotherNodeAsync();
        var (slowKey, before) = (await slow.CreateApiKeyAsync("REGISTRY"), await slow.SettledCheckpointAsync());
        await using var gate = new NpgsqlConnection($"{slow.ConnectionString};Pooling=false");
        await gate.OpenAsync(TestContext.Current.CancellationToken);
        await using var close = new NpgsqlCommand(
            """
            create function dawdle() returns trigger language plpgsql set lock_timeout = 0 as 'begin perform pg_advisory_xact_lock_shared(1); return null; end';
            create constraint trigger dawdle after insert on issuant.mt_events initially deferred for each row when (new.data #>> '{stamp,by}' like 'api-key%') execute function dawdle();
            select pg_advisory_lock(1)
            """, gate);
        await close.ExecuteNonQueryAsync(TestContext.Current.CancellationToken);

        var held = slow.PostRecordAsync(Samples.Entitlement(), key: slowKey);
        await Eventually.TrueAsync(() => slow.ScalarAsync<bool>("select exists (select from pg_locks where not granted and objid = 1 and database = (select oid from pg_database where datname = current_database()))"));
        await quick.OfferForAsync(Samples.Entitlement());
        // Well past the three seconds after which Marten calls a gap stale, before and after the watchdog restarts it.
        await Eventually.TrueAsync(() => Task.FromResult(new[] { slow, quick }.All(node => node.Log.All.Contains("its writer is started again", StringComparison.Ordinal))));
        await Task.Delay(TimeSpan.FromSeconds(7), TestContext.Current.CancellationToken);
        Assert.Equal(before.Size, (await quick.CheckpointAsync()).Size);
        await gate.CloseAsync();

        (await held).Ok();
        Assert.Equal(before.Size + 4, (await quick.SettledCheckpointAsync()).Size);
    }

    [Fact]
    public async Task An_issued_credential_has_a_portable_proof_and_one_signed_with_a_stolen_key_has_none()
    {
        var issuer = await TestCluster.SharedAsync();
        var (held, auditor) = (await issuer.IssueAsync(Samples.Entitlement()), await issuer.CreateApiKeyAsync("AUDITOR"));
        var token = SdJwtToken.Parse(held.Encoded);
        var stolen = await issuer.Service<Issuant.Application.Signing.Signers>().GetAsync(issuer.Service<Issuant.Application.Catalogues.CatalogueCache>().Latest.CurrentKey("ES256"), CancellationToken.None);
        var forged = Jwt.Sign(stolen.Key, stolen.Header("dc+sd-jwt"), token.Jwt.Payload.With("entitlementId", "ENT-FORGED")) + "~";
        Task<JsonNode> ProofAsync(string credential) => issuer.GraphQLAsync("query($credential: String!) { issuanceProof(credential: $credential) { portable } }", new { credential }, auditor);

        var (entry, index, path, note) = TlogProof.Parse((string)(await ProofAsync(token.Present()))["portable"]);

        var checkpoint = Checkpoint.Open(note, await issuer.LogKeyAsync());
        Assert.True(MerkleTree.VerifyInclusion(index, checkpoint.Size, MerkleTree.LeafHash(entry), path, checkpoint.Root));
        Assert.Equal(held.Id, (string)JsonNode.Parse(entry)["data"]["credentialId"]);
        Assert.Null(await ProofAsync(forged));
    }

    [Theory]
    [InlineData("update issuant.mt_events set type = type")]
    [InlineData("delete from issuant.mt_events")]
    [InlineData("truncate issuant.mt_events")]
    [InlineData("delete from issuant.mt_streams")]
    [InlineData("update audit.leaves set hash = hash")]
    public async Task The_database_refuses_to_change_history(string sql)
    {
        var issuer = await TestCluster.SharedAsync();

        var refusal = await Assert.ThrowsAsync<PostgresException>(() => issuer.ScalarAsync<object>($"begin; {sql}; rollback"));

        Assert.Contains("append-only", refusal.MessageText);
    }

    [Fact]
    public async Task The_export_shows_what_was_done_behind_the_services_back_and_holds_no_ciphertext()
    {
        await using var issuer = await TestIssuer.StartAsync();
        await issuer.IssueAsync(Samples.Entitlement());
        await issuer.SettledCheckpointAsync();
        var honest = string.Join('\n', await issuer.ExportLinesAsync());
        Assert.DoesNotContain("foreign", honest);
        Assert.DoesNotContain(await issuer.ScalarAsync<string>("select data ->> 'content' from issuant.mt_events where type = 'record_created'"), honest);

        await issuer.TamperAsync(
            """
            update issuant.mt_events set data = jsonb_set(data, '{needsPin}', 'true') where type = 'offer_created';
            delete from issuant.mt_events where type = 'status_slots_reserved';
            insert into issuant.mt_events (seq_id, id, stream_id, version, data, type, mt_dotnet_type)
            select nextval('issuant.mt_events_sequence'), case step when 1 then id else gen_random_uuid() end, stream_id, version + step, data, type, mt_dotnet_type
            from issuant.mt_events, generate_series(1, 2) step where type = 'offer_redeemed' order by step
            """);
        var lines = await issuer.ExportLinesAsync();

        Assert.Single(lines, line => line.Contains("offer_created") && line.Contains("\"foreign\":true"));
        Assert.Single(lines, line => line.EndsWith("\"entry\":null}", StringComparison.Ordinal));
        Assert.Single(lines, line => line.Contains("\"version\":4,\"type\":\"offer_redeemed\"") && line.Contains("\"foreign\":true"));
        Assert.Contains("\"version\":3,\"type\":\"offer_redeemed\"", Assert.Single(lines, line => line.StartsWith("{\"unlogged\"", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_log_that_was_wound_back_is_not_signed_again()
    {
        await using var issuer = await TestIssuer.StartAsync();
        var early = await issuer.SettledCheckpointAsync();
        await issuer.ScalarAsync<object>("create table saved as table audit.checkpoint");
        await issuer.OfferForAsync(Samples.Entitlement());
        await issuer.SettledCheckpointAsync();

        await issuer.TamperAsync(
            $"""
            delete from issuant.mt_events where seq_id > (select last_sequence from saved);
            delete from audit.leaves where position >= {early.Size};
            delete from audit.checkpoint; insert into audit.checkpoint table saved
            """);
        await issuer.OfferForAsync(Samples.Entitlement());

        await Eventually.TrueAsync(() => Task.FromResult(issuer.Log.Errors.Contains("signs no further", StringComparison.Ordinal)));
        Assert.Equal(early, await issuer.CheckpointAsync());
        await Eventually.TrueAsync(async () => (await issuer.GetAsync("/health/ready")).Status == 503);
    }

    [Fact]
    public void The_spelling_of_an_entry_never_changes() => Assert.Equal(
        """{"B":[1,true,null,{}],"a":"ñ😀\"\\\n\u0009","s":"sealed:DIGEST"}""".Replace("DIGEST", Convert.ToBase64String(System.Security.Cryptography.SHA256.HashData("sealed:QQ=="u8))),
        CanonicalJson.Of("""{ "s": "sealed:QQ\u003d=", "a": "\u00f1😀\u0022\\\n\t", "B": [1, true, null, {}] }"""u8.ToArray()));

    private static byte[][] Hashes(JsonNode proof) => [.. proof["hashes"].AsArray().Select(hash => Convert.FromBase64String((string)hash))];
}
