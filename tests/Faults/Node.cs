using System.Net;
using System.Net.Sockets;
using Issuant.Api.Database;
using Issuant.Tests.Hosting;
using Issuant.Tests.Support;
using Npgsql;

namespace Issuant.Tests.Faults;

/// <summary>An "issuant serve" process, which reaches the database and the SMS gateway through relays of its own.</summary>
internal sealed class Node(string name, string dataDir, string connectionString, string gateway) : IAsyncDisposable
{
    public const string BaseUrl = "https://issuer.example";

    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    public string Name => name;

    public Relay ToDatabase { get; } = new(new UnixDomainSocketEndPoint(Path.Combine(new NpgsqlConnectionStringBuilder(connectionString).Host, SocketFolder.SocketName)));

    public Relay ToGateway { get; } = new(new IPEndPoint(IPAddress.Loopback, new Uri(gateway).Port));

    public Serve Process { get; private set; }

    public async Task StartAsync()
    {
        await (Process?.DisposeAsync() ?? default);
        Process = new(
            dataDir,
            $"ConnectionStrings__Postgres={new NpgsqlConnectionStringBuilder(connectionString) { Host = "127.0.0.1", Port = ToDatabase.Port, ApplicationName = name }}",
            $"Issuant__BaseUrl={BaseUrl}",
            $"Issuant__MasterKey={Convert.ToBase64String(new byte[32])}",
            $"Issuant__AdminKey={TestIssuer.AdminKey}",
            $"Issuant__SmsGateway__Url={gateway.Replace($":{new Uri(gateway).Port}", $":{ToGateway.Port}")}",
            "Issuant__SmsGateway__PerSecond=1000",
            "Logging__LogLevel__Default=Warning",
            "Issuant__RateLimits__Enabled=false",
            // Short, so that lists roll over during the faults.
            "Issuant__StatusListSize=64");
        await Process.FirstScreenAsync();
    }

    /// <summary>Null if no answer came in time.</summary>
    public async Task<HttpStatusCode?> StatusAsync(string path, TimeSpan limit)
    {
        using var patience = new CancellationTokenSource(limit);
        try
        {
            using var response = await Http.GetAsync(Process.Address + path, patience.Token);
            Assert.Equal(response.StatusCode is HttpStatusCode.ServiceUnavailable, response.Headers.RetryAfter is not null);
            return response.StatusCode;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    public Task BecomesAsync(HttpStatusCode readiness) => Eventually.TrueAsync(async () => await StatusAsync("/health/ready", TimeSpan.FromSeconds(1)) == readiness);

    /// <summary>With an outside database, its only children are jq.</summary>
    public int[] JqChildren() => OperatingSystem.IsLinux()
        ? [.. Directory.GetDirectories("/proc").Where(IsChild).Select(folder => int.Parse(Path.GetFileName(folder), null))]
        : [.. Command.Ask("pgrep", "-P", $"{Process.Id}")?.Split('\n').Select(int.Parse) ?? []];

    public async ValueTask DisposeAsync()
    {
        ToDatabase.Dispose();
        ToGateway.Dispose();
        if (Process is null)
            return;

        await Process.StopAsync(Serve.SigKill);
        TestContext.Current.TestOutputHelper?.WriteLine($"{name}: {await Process.LogAsync()}");
        await Process.DisposeAsync();
    }

    private bool IsChild(string folder)
    {
        try
        {
            return char.IsAsciiDigit(Path.GetFileName(folder)[0]) && File.ReadLines(Path.Combine(folder, "status")).Contains($"PPid:\t{Process.Id}");
        }
        catch (IOException)
        {
            return false;
        }
    }
}
