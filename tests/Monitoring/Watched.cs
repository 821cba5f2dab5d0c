using System.Security.Cryptography;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Hosting;
using Issuant.Tests.Support;

namespace Issuant.Tests.Monitoring;

/// <summary>The built program with every exporter on. It has a process to itself, because meters and spans are shared by a whole one.</summary>
internal sealed class Watched : IAsyncDisposable
{
    public const string MetricsKey = "a-metrics-key-for-tests-only";
    public const string RegistryKey = "a-registry-key-for-tests-only";

    private readonly HttpClient _http = new();
    private StandIn _registryThatIsDown;
    private Serve _process;
    private string _firstScreen;

    public StandIn Collector { get; private set; }

    public StandIn Gateway { get; private set; }

    /// <summary>SMS hang until this is set.</summary>
    public TaskCompletionSource<Answer> GatewayAnswer { get; } = new();

    public TestIssuer Issuer { get; private set; }

    public static async Task<Watched> StartAsync()
    {
        var watched = new Watched { Collector = await StandIn.StartAsync(_ => new Answer(200)) };
        watched.Gateway = await StandIn.StartAsync(_ => watched.GatewayAnswer.Task);
        watched._registryThatIsDown = await StandIn.StartAsync(_ => new Answer(503));
        var url = $"http://127.0.0.1:{Ports.Free()}";
        watched.Issuer = TestIssuer.Through(watched._http, new()
        {
            ["ASPNETCORE_URLS"] = url,
            ["ConnectionStrings:Postgres"] = await TestCluster.NewDatabaseAsync(),
            ["Issuant:BaseUrl"] = url,
            ["Issuant:AdminKey"] = TestIssuer.AdminKey,
            ["Issuant:MasterKey"] = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32)),
            ["Issuant:MetricsKey"] = MetricsKey,
            ["Issuant:SmsGateway:Url"] = $"{watched.Gateway.Url}/send?key=a-gateway-key&to={{digits}}&text={{text}}",
            ["Issuant:SmsGateway:PerSecond"] = "100",
            ["Issuant:Registry:Url"] = watched._registryThatIsDown.Url,
            ["Issuant:Registry:Database"] = "registry",
            ["Issuant:Registry:Login"] = "issuant",
            ["Issuant:Registry:Key"] = RegistryKey,
            ["Issuant:Registry:PollSeconds"] = "2",
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = watched.Collector.Url,
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["Logging:LogLevel:Default"] = "Trace",
            ["Logging:Console:FormatterName"] = "json",
            ["Logging:Console:FormatterOptions:IncludeScopes"] = "true",
        });
        watched._process = new(TestCluster.NewDataDir(), [.. watched.Issuer.Settings.Select(setting => $"{setting.Key.Replace(":", "__")}={setting.Value}")]);
        watched._firstScreen = await watched._process.FirstScreenAsync();
        return watched;
    }

    /// <summary>Ends when the process does.</summary>
    public async Task<string> OutputAsync() => _firstScreen + await _process.LogAsync();

    public async Task<string> ScrapeAsync()
    {
        var reply = await Issuer.SendAsync("GET", "/metrics", bearer: MetricsKey);
        Assert.Equal(200, reply.Status);
        return reply.Text;
    }

    /// <summary>Waits for the one sample of that name whose labels hold all those given.</summary>
    public Task ShowsAsync(string name, Func<double, bool> holds, params string[] labels) => Eventually.TrueAsync(
        async () => (await ScrapeAsync()).Split('\n').Where(line => line.Split('{', ' ')[0] == name && labels.All(line.Contains)).ToArray() is [var sample]
            && holds(double.Parse(sample[(sample.LastIndexOf('}') + 1)..].Split(' ')[1], null)),
        $"{name} {string.Join(' ', labels)}");

    /// <summary>Everything that the collector got by one path. Protobuf keeps texts as they are.</summary>
    public string Exported(string signal) => string.Concat(
        Collector.Calls.Where(call => call.Path == $"/v1/{signal}" && call.Header("Content-Type") is "application/x-protobuf").Select(call => call.Body));

    public Task<int> StopAsync() => _process.StopAsync(Serve.SigTerm);

    public async ValueTask DisposeAsync()
    {
        GatewayAnswer.TrySetResult(new(200));
        await _process.DisposeAsync();
        _http.Dispose();
        await Gateway.DisposeAsync();
        await _registryThatIsDown.DisposeAsync();
        await Collector.DisposeAsync();
    }
}
