using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Api.Database;
using Issuant.Application.Issuances;
using Issuant.Tests.Database;
using Issuant.Tests.Hosting;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;
using Issuant.Tests.Upkeep;
using Npgsql;

namespace Issuant.Tests.Faults;

/// <summary>Two service processes on a PostgreSQL of their own. The faults come one after another, so that they share one start.</summary>
public sealed class FaultTests : DatabaseTest
{
    private PrivatePostgres _postgres;
    private SmsInbox _inbox;
    private Balancer _balancer;
    private TestIssuer _issuer;
    private Node[] _nodes;

    [Fact]
    public async Task Nothing_acknowledged_is_lost_when_nodes_the_database_connections_and_jq_fail_under_load()
    {
        await using var postgres = _postgres = await PrivatePostgres.StartAsync(DataDir, Ct);
        await using var inbox = _inbox = await SmsInbox.StartAsync();
        await using Node one = NewNode("one"), two = NewNode("two");
        using var client = new HttpClient(_balancer = new());
        _issuer = TestIssuer.Through(client, new() { ["Issuant:BaseUrl"] = Node.BaseUrl, ["ConnectionStrings:Postgres"] = postgres.ConnectionString });
        _nodes = [one, two];

        await Task.WhenAll(one.StartAsync(), two.StartAsync());
        Serving(one, two);
        await using var crowd = new Crowd(_issuer);
        foreach (var fault in new[] { KillJqAsync, KillANodeAsync, CutConnectionsAsync, CrashPostgresAsync, SilenceTheNetworkAsync, DrainANodeAsync })
        {
            await crowd.GoesOnAsync();
            TestContext.Current.TestOutputHelper.WriteLine($"{DateTime.UtcNow:T} {fault.Method.Name}, after {crowd.Acknowledged.Count} credentials");
            await fault();
        }

        await crowd.GoesOnAsync();
        await crowd.DisposeAsync();

        Assert.Empty(_balancer.Wrong);
        Assert.Distinct(crowd.Acknowledged.Keys.Select(held => (held.ListUri, held.Index)));
        Assert.Contains(Status.Revoked, crowd.Acknowledged.Values);
        foreach (var (held, status) in crowd.Acknowledged.Where(known => known.Value is not null))
            Assert.Equal(status, await _issuer.StatusOfAsync(held));

        await _issuer.SettledCheckpointAsync();
        Assert.Empty((await _issuer.VerifyLogAsync()).Findings);
        var export = string.Concat(await _issuer.ExportLinesAsync());
        Assert.All(crowd.Acknowledged.Keys, held => Assert.Contains(CredentialSigner.Digest(held.Encoded), export, StringComparison.Ordinal));
    }

    private Task KillJqAsync()
    {
        Assert.All(_nodes, node => Assert.Contains(true, node.JqChildren().Select(child => Command.Signal(child, SigKill)).ToList()));
        return Task.CompletedTask;
    }

    // The victim writes the audit log, is in the middle of a batch, and holds an SMS that its gateway never got.
    private async Task KillANodeAsync()
    {
        var writer = await AuditWriterAsync();
        var (victim, survivor) = (_nodes.Single(node => node.Name == writer), _nodes.Single(node => node.Name != writer));
        var (batch, held) = await PlanABatchAsync();
        victim.ToGateway.IsSilent = true;
        List<string> mobiles = [];
        await Eventually.TrueAsync(async () =>
        {
            mobiles.Add(await OfferBySmsAsync());
            return victim.ToGateway.HasSwallowed;
        });

        await using (await HoldUpAsync(held[0]))
        {
            using var direct = new HttpClient(new Balancer { Nodes = [victim.Process.Address] });
            var running = TestIssuer.Through(direct, _issuer.Settings).MutateAsync("runBatch", new { id = (string)batch["id"] });
            await Eventually.TrueAsync(() => _issuer.ScalarAsync<bool>($"select true from issuant.mt_events where stream_id = '{batch["id"]}' and type = 'batch_started'"));
            await victim.Process.StopAsync(SigKill);
            await Record.ExceptionAsync(() => running);
        }

        Serving(survivor);
        await FinishesAsync(batch, held, mobiles);
        victim.ToGateway.IsSilent = false;
        await victim.StartAsync();
        Serving(_nodes);
    }

    private async Task CutConnectionsAsync()
    {
        for (var cut = 0; cut < 10; cut++)
        {
            _nodes[cut % 2].ToDatabase.Cut();
            await Task.Delay(150, Ct);
        }

        await RecoveredAsync();
    }

    // Here the nodes live on, and must themselves take up the work that the crash broke off.
    private async Task CrashPostgresAsync()
    {
        var (batch, held) = await RetriedAsync(PlanABatchAsync);
        var crashed = _postgres.ProcessId;
        await using (await HoldUpAsync(held[0]))
        {
            var running = RetriedAsync(() => _issuer.TryGraphQLAsync($$"""mutation { runBatch(input: {id: "{{batch["id"]}}"}) { __typename } }"""));
            await Eventually.TrueAsync(() => _issuer.ScalarAsync<bool>($"select true from issuant.mt_events where stream_id = '{batch["id"]}' and type = 'batch_started'"));
            // Kept from the nodes until they have noticed, however quickly it restarts.
            Array.ForEach(_nodes, node => node.ToDatabase.Refuses = true);
            Command.Signal(crashed, SigKill);
            await AwayAsync();
            await UntilAsync(() => _postgres.ProcessId != crashed);
            Array.ForEach(_nodes, node => node.ToDatabase.Refuses = false);
            await running;
        }

        await RecoveredAsync();
        await FinishesAsync(batch, held, [await RetriedAsync(OfferBySmsAsync)]);
    }

    private async Task SilenceTheNetworkAsync()
    {
        Array.ForEach(_nodes, node => node.ToDatabase.IsSilent = true);
        await AwayAsync();
        foreach (var node in _nodes)
        {
            node.ToDatabase.IsSilent = false;
            node.ToDatabase.Cut();
        }

        await RecoveredAsync();
    }

    private async Task DrainANodeAsync()
    {
        var (leaving, record) = (_nodes[0], Samples.Entitlement());
        // Padded, so that waiting for its last byte does not put it under Kestrel's least rate.
        var (body, address) = (Encoding.UTF8.GetBytes(record.ToJsonString().PadRight(60_000)), IPEndPoint.Parse(new Uri(leaving.Process.Address).Authority));
        using var caller = new TcpClient();
        await caller.ConnectAsync(address, Ct);
        using var answer = new StreamReader(caller.GetStream());
        await caller.Client.SendAsync(Encoding.ASCII.GetBytes(
            $"POST /api/v1/records/spp.entitlement HTTP/1.1\r\nHost: node\r\nAuthorization: Bearer {TestIssuer.AdminKey}\r\nExpect: 100-continue\r\nContent-Length: {body.Length}\r\n\r\n"));
        Assert.Equal("HTTP/1.1 100 Continue", await answer.ReadLineAsync(Ct));
        await caller.Client.SendAsync(body[..^1]);

        var exit = leaving.Process.StopAsync(Serve.SigTerm);
        await Eventually.TrueAsync(async () => await Record.ExceptionAsync(() => leaving.StatusAsync("/health/live", TimeSpan.FromSeconds(1))) is HttpRequestException);
        await caller.Client.SendAsync(body[^1..]);

        Assert.Contains("HTTP/1.1 200 OK", await answer.ReadToEndAsync(Ct));
        Assert.Equal(0, await exit);
        Serving(_nodes[1]);
        Assert.False((bool)(await _issuer.PostRecordAsync(record)).Ok()["changed"]);
    }

    /// <summary>As a client does that heeds Retry-After.</summary>
    private static async Task<T> RetriedAsync<T>(Func<Task<T>> call)
    {
        T result = default;
        await Eventually.TrueAsync(async () => await Record.ExceptionAsync(async () => result = await call()) switch
        {
            null => true,
            HttpRequestException => false,
            var fault => fault.Message.Contains("UNAVAILABLE", StringComparison.Ordinal) ? false : throw fault,
        });
        return result;
    }

    private Node NewNode(string name) => new(name, Path.Combine(Parent, name), _postgres.ConnectionString, _inbox.Settings["Issuant:SmsGateway:Url"]);

    private void Serving(params Node[] nodes) => _balancer.Nodes = [.. nodes.Select(node => node.Process.Address)];

    private Task RecoveredAsync() => Task.WhenAll(_nodes.Select(node => node.BecomesAsync(HttpStatusCode.OK)));

    private Task AwayAsync() => Task.WhenAll(_nodes.Select(async node =>
    {
        await node.BecomesAsync(HttpStatusCode.ServiceUnavailable);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await node.StatusAsync($"/status/{Guid.NewGuid():N}", TimeSpan.FromSeconds(20)));
        Assert.Equal(HttpStatusCode.OK, await node.StatusAsync("/health/live", TimeSpan.FromSeconds(20)));
    }));

    private async Task<string> AuditWriterAsync()
    {
        await _issuer.ScalarAsync<object>("alter table audit.leaves add writer text; alter table audit.leaves alter writer set default current_setting('application_name')");
        string name = null;
        await Eventually.TrueAsync(async () => (name = await _issuer.ScalarAsync<string>("select writer from audit.leaves order by position desc limit 1")) is not null);
        return name;
    }

    private async Task<string> OfferBySmsAsync()
    {
        var record = Samples.Entitlement();
        var mobile = $"+1202555{int.Parse(record.SubjectId(), null) % 10000:D4}";
        await _issuer.OfferForAsync(record.With("partner_id.mobile", mobile));
        return mobile;
    }

    private async Task<(JsonNode Batch, Held[] Held)> PlanABatchAsync()
    {
        var program = Samples.NewId();
        var held = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => _issuer.IssueAsync(Samples.Entitlement().Without("partner_id.mobile").With("program_id.id", program))));
        return (await _issuer.PlanAsync(new { action = "REVOKE", credentialType = "EntitlementCredential", program = $"{program}" }), held);
    }

    /// <summary>Locks a credential's record, so that no batch can end until the connection does.</summary>
    private async Task<NpgsqlConnection> HoldUpAsync(Held held)
    {
        var connection = new NpgsqlConnection($"{_postgres.ConnectionString};Pooling=false");
        await connection.OpenAsync(Ct);
        await using var hold = new NpgsqlCommand($"begin; select from vault.records where id = (select record_id from issuant.mt_doc_credential where id = '{held.Id}') for update", connection);
        await hold.ExecuteNonQueryAsync(Ct);
        return connection;
    }

    private async Task FinishesAsync(JsonNode batch, Held[] held, List<string> mobiles)
    {
        Assert.Equal("FINISHED", (string)(await RetriedAsync(() => _issuer.SettledAsync(batch)))["state"]);
        Assert.All(await RetriedAsync(() => Task.WhenAll(held.Select(_issuer.StatusOfAsync))), status => Assert.Equal(Status.Revoked, status));
        await Eventually.TrueAsync(() => Task.FromResult(mobiles.TrueForAll(mobile => _inbox.To(mobile) is not [])));
        await RetriedAsync(_issuer.SettledCheckpointAsync);
    }
}
