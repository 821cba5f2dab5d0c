using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Issuant.Api;
using Issuant.Api.Monitoring;
using Issuant.Application.Storage;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

namespace Issuant.Tests.Monitoring;

public sealed partial class TelemetryTests
{
    private const string Marker = "QuietHeron";

    [Fact]
    public async Task A_day_of_work_shows_in_metrics_traces_and_logs_and_nothing_personal_or_secret_does()
    {
        await using var watched = await Watched.StartAsync();
        await watched.ShowsAsync("issuant_revocations_total", count => count == 0, "\"operator\"");
        foreach (var key in (string[])[null, TestIssuer.AdminKey, Watched.MetricsKey[..^1]])
            Assert.Equal(401, (await watched.Issuer.SendAsync("GET", "/metrics", bearer: key)).Status);
        Assert.Equal(401, (await watched.Issuer.TryGraphQLAsync("{ __typename }", key: Watched.MetricsKey)).Status);

        var secrets = await WorkAsync(watched);
        await CountsAreRightAsync(watched);
        await LagsRiseAndFallAsync(watched);
        await watched.ShowsAsync("issuant_registry_lag_seconds", seconds => seconds > 4);
        var scraped = await watched.ScrapeAsync();
        NamesInShippedFilesAreServed(scraped);
        await FaultsShowAsync(watched);
        Assert.Equal(0, await watched.StopAsync());

        var (traces, metrics, logs, output) = (watched.Exported("traces"), watched.Exported("metrics"), watched.Exported("logs"), await watched.OutputAsync());
        Assert.All(["GET /api/v1/openid4vci/offers/{link}", "DELETE /api/v1/records/{model}/{**key}", "CollectCredential", "SendSms", "wrong_pin"], name => Assert.Contains(name, traces));
        Assert.All(["issuant.issuances", "issuant.audit.lag", "http.server.request.duration"], name => Assert.Contains(name, metrics));
        Assert.Contains("broken", logs);
        var lines = output.Split('\n').Where(line => line.StartsWith('{')).Select(line => JsonNode.Parse(line));
        Assert.Contains(lines, line => (string)line["LogLevel"] is "Error" && line["State"]?["Route"]?.ToString().StartsWith("/api/v1/records/{model}", StringComparison.Ordinal) is true);
        foreach (var (name, text) in new Dictionary<string, string> { ["scrape"] = scraped, ["traces"] = traces, ["metrics"] = metrics, ["logs"] = logs, ["output"] = output })
            Assert.All(secrets, secret => Assert.False(Regex.IsMatch(text, secret.Length > 6 ? Regex.Escape(secret) : $@"(?<![\w.]){secret}(?!\w)", RegexOptions.IgnoreCase), $"The {name} holds {secret}."));
    }

    [Fact]
    public async Task With_nothing_configured_nothing_is_collected_or_served()
    {
        var issuer = await TestCluster.SharedAsync();

        Assert.Null(issuer.Services.GetService<MeterProvider>());
        Assert.Null(issuer.Services.GetService<TracerProvider>());
        Assert.Equal(404, (await issuer.SendAsync("GET", "/metrics", bearer: TestIssuer.AdminKey)).Status);
    }

    [Theory]
    [InlineData("Issuant:MetricsKey", "short")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT", "collector:4317")]
    [InlineData("OTEL_EXPORTER_OTLP_PROTOCOL", "http/json")]
    public void A_bad_setting_is_named(string name, string value)
    {
        var configuration = new ConfigurationBuilder().AddInMemoryCollection([new(name, value)]).Build();

        Assert.StartsWith($"{name.Replace(":", "__")} must be", Assert.Throws<StartupException>(() => MonitoringSettings.Read(configuration)).Message);
    }

    /// <summary>Gives what must not be told.</summary>
    private static async Task<string[]> WorkAsync(Watched watched)
    {
        var (issuer, wallet) = (watched.Issuer, new TestWallet(watched.Issuer));
        var record = Samples.Entitlement().With("code", $"ENT-{Marker}").With("partner_id.id", 918273645).With("partner_id.name", $"{Marker} Fictional");
        await issuer.OfferForAsync(record);
        await watched.ShowsAsync("issuant_outbox_depth", depth => depth == 1, "\"sms\"");
        watched.GatewayAnswer.SetResult(new(200));
        await watched.ShowsAsync("issuant_outbox_depth", depth => depth == 0, "\"sms\"");

        var offer = await issuer.CreateOfferAsync(record.Code(), txCode: true);
        await watched.ShowsAsync("issuant_deliveries_total", count => count == 2, "\"sms\"", "\"sent\"");
        Assert.Equal(200, (await issuer.GetAsync(offer.OfferPage())).Status);
        var code = await wallet.CodeAsync(offer);
        Assert.Equal("invalid_grant", (await wallet.RedeemAsync(code, Marker)).Error);
        var token = await wallet.TokenAsync(offer);
        Assert.Equal("invalid_proof", (await wallet.RequestAsync(token, Marker)).Error);
        var held = new Held(null, TestWallet.EncodedIn(await wallet.RequestAsync(token)));
        TestWallet.EncodedIn(await wallet.RequestAsync(token));
        var didId = ((string)held.Claims["sub"]).Split(':')[^1];
        (await issuer.GetAsync($"/beneficiary/{didId}/did.json")).Ok();

        var id = (string)(await issuer.GraphQLAsync($$"""query {{Marker}} { wallet(subjectId: "{{record.SubjectId()}}") { credentials { nodes { id } } } }"""))["credentials"]["nodes"][0]["id"];
        (await issuer.OrderAsync("suspend", id, Marker)).Accepted();
        var link = await issuer.LinkAsync(record);
        Assert.Equal(200, (await issuer.GetAsync($"{link}?returnUrl=/{Marker}")).Status);
        (await issuer.SendAsync("POST", "/api/v1/records/spp.entitlement/batch", $$"""{"records": ["{{Marker}}"]}""", bearer: TestIssuer.AdminKey)).Ok();
        (await issuer.SendAsync("DELETE", $"/api/v1/records/spp.entitlement/{record.Code()}", bearer: TestIssuer.AdminKey)).Ok();

        (string, string)[] headers =
        [
            ("traceparent", "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01"), ("tracestate", $"a={Marker}"), ("baggage", $"name={Marker}"),
            ("User-Agent", Marker), ("Referer", $"https://wallet.example/{Marker}"), ("X-Forwarded-For", "203.0.113.77"),
        ];
        Assert.Equal(404, (await issuer.SendAsync(Marker, $"/{Marker}?name={Marker}", headers: headers)).Status);
        Assert.Equal(404, (await issuer.SendAsync("GET", $"/status/{Marker}", headers: headers)).Status);
        return
        [
            Marker, "2025550142", "maria@example.org", record.SubjectId(), didId, wallet.Key.Public.Thumbprint, offer.OfferPage()[3..], code, (string)offer["txCode"], token,
            link.Split('/')[^1], "203.0.113.77", "a-gateway-key", TestIssuer.AdminKey, Watched.MetricsKey, issuer.Settings["Issuant:MasterKey"],
            Watched.RegistryKey,
            new NpgsqlConnectionStringBuilder(issuer.ConnectionString).Password,
        ];
    }

    private static async Task CountsAreRightAsync(Watched watched)
    {
        await watched.ShowsAsync("issuant_revocations_total", count => count == 1, "\"record_deleted\"");
        await watched.ShowsAsync("issuant_offers_total", count => count == 2);
        await watched.ShowsAsync("issuant_issuances_total", count => count == 1);
        await watched.ShowsAsync("issuant_suspensions_total", count => count == 1);
        await watched.ShowsAsync("issuant_refusals_total", count => count == 1, "\"wrong_pin\"");
        await watched.ShowsAsync("issuant_refusals_total", count => count == 1, "\"invalid_input\"");
        await watched.ShowsAsync("issuant_protocol_errors_total", count => count == 1, "\"invalid_proof\"");
        await watched.ShowsAsync("issuant_deliveries_total", count => count == 2, "\"sms\"", "\"queued\"");
        await watched.ShowsAsync("http_server_request_duration_seconds_count", count => count == 2, "openid4vci/credential\"", "\"200\"");
    }

    private static async Task LagsRiseAndFallAsync(Watched watched)
    {
        await using (var holder = new NpgsqlConnection($"{watched.Issuer.ConnectionString};Pooling=false"))
        {
            await holder.OpenAsync();
            await using var hold = new NpgsqlCommand($"select pg_advisory_lock({AdvisoryLocks.AuditLog})", holder);
            await hold.ExecuteNonQueryAsync();
            await watched.Issuer.CreateApiKeyAsync("AUDITOR");

            await watched.ShowsAsync("issuant_audit_lag_seconds", seconds => seconds > 1);
            await watched.ShowsAsync("issuant_projection_lag_seconds", seconds => seconds > 1);
        }

        await watched.ShowsAsync("issuant_audit_lag_seconds", seconds => seconds == 0);
        await watched.ShowsAsync("issuant_projection_lag_seconds", seconds => seconds == 0);
    }

    private static async Task FaultsShowAsync(Watched watched)
    {
        await watched.Issuer.ScalarAsync<object>("alter table issuant.mt_events add constraint broken check (false) not valid");
        Assert.Equal(500, (await watched.Issuer.PostRecordAsync(Samples.Entitlement().With("code", Marker))).Status);

        await watched.ShowsAsync("issuant_database_up", up => up == 1);
        await watched.Issuer.ScalarAsync<object>("alter table history.progress rename to away");
        await watched.ShowsAsync("issuant_database_up", up => up == 0);
        await watched.ShowsAsync("issuant_offers_total", count => count == 2);
    }

    private static void NamesInShippedFilesAreServed(string scraped)
    {
        string Read(string path) => File.ReadAllText(Path.Combine(Repository.Root, path));
        string[] Names(Regex pattern, string text) => [.. pattern.Matches(text).SelectMany(found => found.Groups["name"].Captures).Select(name => name.Value).Distinct()];

        var served = Names(Word(), scraped);
        foreach (var file in (string[])["monitoring/alerts.yml", "monitoring/dashboard.json", "docs/monitoring.md"])
        {
            Assert.NotEmpty(Names(Metric(), Read(file)));
            // Prometheus adds the job and the instance.
            Assert.Empty(Names(Metric(), Read(file)).Concat(Names(Label(), Read(file))).Except([.. served, "job", "instance"]));
        }

        var own = Names(Metric(), scraped).Where(name => name.StartsWith("issuant_", StringComparison.Ordinal) && scraped.Contains($"\n{name}", StringComparison.Ordinal));
        Assert.Empty(own.Except(Names(Metric(), Read("docs/monitoring.md"))));
        Assert.Empty(own.Except(Names(Metric(), Read("monitoring/dashboard.json"))));
    }

    [GeneratedRegex(@"(?<name>\w+)")]
    private static partial Regex Word();

    [GeneratedRegex(@"\b(?<name>(issuant|http|dotnet)_[a-z_]+)")]
    private static partial Regex Metric();

    [GeneratedRegex(@"by \(((?<name>\w+),? ?)+\)|(?<name>\w+)(=|=~|!~)\\?""")]
    private static partial Regex Label();
}
