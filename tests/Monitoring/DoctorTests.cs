using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Issuant.Api.Doctor;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Import;
using Issuant.Tests.Support;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Time.Testing;

namespace Issuant.Tests.Monitoring;

public sealed class DoctorTests(Importing service) : IClassFixture<Importing>
{
    private TestIssuer Issuer => service.Issuer;

    [Fact]
    public async Task A_sound_deployment_passes_and_is_left_as_it_was()
    {
        await using var mail = await new MailServer("a-password").StartAsync();
        var events = await Issuer.EventCountAsync();

        var (exit, said) = await RunAsync(new(mail.Settings) { ["Issuant:RateLimits:Enabled"] = "true" });

        Assert.Equal(
            ["ok Settings", "ok jq", "ok Database", "ok Clock", "ok Keys", "ok Audit log", "warn Base URL", "ok DID document", "ok Mail"],
            said.Split('\n').Where(line => line is [not ' ', ..]).Select(line => $"{line[..6].Trim()} {line[6..20].Trim()}"));
        Assert.Equal((0, events), (exit, await Issuer.EventCountAsync()));
        Assert.Empty(mail.Received);
    }

    [Fact]
    public async Task Each_wrong_setting_is_found_and_its_fix_is_named()
    {
        await using var mail = await new MailServer("a-password").StartAsync();
        await using var absent = new MailServer();
        const string Database = "ConnectionStrings:Postgres";

        await FailsAsync("Settings", "Issuant__BaseUrl", new() { ["Issuant:BaseUrl"] = "nowhere" });
        await FailsAsync("Database", "Start the service", new() { [Database] = null });
        await FailsAsync("Database", "Check ConnectionStrings__Postgres", new() { [Database] = $"{Issuer.ConnectionString};Password=a-wrong-password" });
        await FailsAsync("Database", "lacks Issuant's tables", new() { [Database] = await TestCluster.NewDatabaseAsync() });
        await FailsAsync("Database", "synchronous_commit is off", new() { [Database] = $"{Issuer.ConnectionString};Options=-c synchronous_commit=off" });
        await FailsAsync("Database", "at the primary", new() { [Database] = $"{Issuer.ConnectionString};Options=-c default_transaction_read_only=on" });
        await FailsAsync("Keys", "Issuant__MasterKey is not the key", new() { ["Issuant:MasterKey"] = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32)) });
        await FailsAsync("Keys", "no master key", new() { ["Issuant:MasterKey"] = null });
        await FailsAsync("Clock", "ahead of the database's", [], new FakeTimeProvider(DateTimeOffset.UtcNow.AddHours(1)));
        await FailsAsync("Clock", "behind the database's", [], new FakeTimeProvider(DateTimeOffset.UtcNow.AddHours(-1)));
        await FailsAsync("Base URL", "No answer", new() { ["Issuant:BaseUrl"] = $"http://localhost:{Ports.Free()}" });
        await FailsAsync("Base URL", "answers 404", new() { ["Issuant:BaseUrl"] = $"{Issuer.BaseUrl}/gov" });
        await FailsAsync("Base URL", "calls itself", new() { ["Issuant:BaseUrl"] = Issuer.BaseUrl.Replace("localhost", "127.0.0.1") });
        await FailsAsync("Mail", "and the firewall", absent.Settings);
        await FailsAsync("Mail", "refuses the user or the password", new(mail.Settings) { ["Issuant:Smtp:Url"] = mail.Settings["Issuant:Smtp:Url"].Replace("a-password", "a-wrong-password") });

        var behindProxy = await FailsAsync("Base URL", "certificate", new() { ["Issuant:BaseUrl"] = Issuer.BaseUrl.Replace("http:", "https:"), ["Issuant:RateLimits:Enabled"] = "true" });
        Assert.Contains("Issuant__TrustedProxies", behindProxy);
    }

    [Fact]
    public async Task A_proxy_that_hides_the_metadata_and_keeps_an_old_DID_document_is_found()
    {
        var old = (await Issuer.GetAsync("/.well-known/did.json")).Text;
        await Issuer.GraphQLAsync("mutation { rotateSigningKey { __typename } }");
        await using var proxy = await StandIn.StartAsync(call => call.Path switch
        {
            "/health/ready" => new Answer(200),
            "/.well-known/did.json" => new(200, JsonNode.Parse(old).AsObject().With("id", $"did:web:{Uri.EscapeDataString(call.Header("Host"))}")),
            _ => new(404),
        });

        Assert.Contains("Wallets find no metadata", await FailsAsync("DID document", "Stop caching it", new() { ["Issuant:BaseUrl"] = proxy.Url }));
    }

    [Fact]
    public async Task A_lost_signing_key_and_a_stalled_audit_log_are_found()
    {
        await using var damaged = await TestIssuer.StartAsync();
        await damaged.SettledCheckpointAsync();
        await damaged.DisposeAsync();
        await damaged.ScalarAsync<object>("""
            delete from vault.keys where name like 'signing/%';
            update audit.checkpoint set last_sequence = 0;
            set session_replication_role = replica;
            update issuant.mt_events set data = jsonb_set(data, '{stamp,at}', to_jsonb(now() - interval '1 hour'))
            """);
        Dictionary<string, string> settings = new(damaged.Settings) { ["Issuant:BaseUrl"] = Issuer.BaseUrl };

        await FailsAsync("Keys", "has lost the key signing/", settings);
        await FailsAsync("Audit log", "pg_stat_activity", settings);
    }

    private async Task<string> FailsAsync(string check, string words, Dictionary<string, string> changed, TimeProvider clock = null)
    {
        var (exit, said) = await RunAsync(changed, clock);
        var finding = string.Join(' ', said.Split('\n').SkipWhile(line => !line.StartsWith($"fail  {check}", StringComparison.Ordinal)).Take(2));
        Assert.True(exit == 1 && finding.Contains(words, StringComparison.Ordinal), $"No failure of {check} with \"{words}\":\n{said}");
        Assert.DoesNotContain("a-wrong-password", said);
        return said;
    }

    private async Task<(int Exit, string Said)> RunAsync(Dictionary<string, string> changed, TimeProvider clock = null)
    {
        var configuration = new ConfigurationBuilder().AddInMemoryCollection([new("Issuant:DataDir", service.NewPath("data"))]).AddInMemoryCollection(Issuer.Settings).AddInMemoryCollection(changed).Build();
        using var output = new StringWriter();
        return (await DoctorCommand.RunAsync(configuration, clock ?? TimeProvider.System, output, CancellationToken.None), output.ToString());
    }
}
