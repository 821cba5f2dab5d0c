using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Issuant.Api.Database;
using Issuant.Tests.Database;
using Issuant.Tests.Support;

namespace Issuant.Tests.Hosting;

public sealed class ServeTests : DatabaseTest
{
    [Theory]
    [InlineData("Issuant__BaseUrl=credentials.example.org")]
    [InlineData("Issuant__BaseUrl=http://credentials.example.org")]
    [InlineData("Issuant__BaseUrl=https://credentials.example.org/?a=b")]
    [InlineData("Issuant__BaseUrl=https://credentials.example.org/{a}")]
    [InlineData("Issuant__MasterKey=c2hvcnQ=")]
    [InlineData("Issuant__AdminKey=short")]
    [InlineData("Issuant__AdminKey=contraseña-de-administración")]
    [InlineData("Issuant__StatusListSize=many")]
    [InlineData("Issuant__DataDir=/dev/null/data")]
    [InlineData("ConnectionStrings__Postgres=postgres://issuant:hunter2@localhost/issuant")]
    [InlineData("ConnectionStrings__Postgres=Host=localhost;Password=hunter2;Port=99999999999")]
    [InlineData("ConnectionStrings__Postgres=Host=;Password=hunter2")]
    [InlineData("Logging__LogLevel__Default=Verbose")]
    [InlineData("ASPNETCORE_URLS=8080")]
    [InlineData("ASPNETCORE_URLS=http://localhost:0")]
    [InlineData("ASPNETCORE_URLS=http://localhost:80a")]
    [InlineData("ASPNETCORE_URLS=http://localhost:8080/path")]
    public async Task A_bad_setting_is_named_with_no_stack_trace_and_no_password(string setting)
    {
        await using var serve = new Serve(DataDir, "Issuant__BaseUrl=https://issuer.example", setting);

        Assert.DoesNotContain("hunter2", await serve.RefusalAsync(setting.Split('=')[0]));
    }

    [Fact]
    public async Task An_unreachable_database_is_named()
    {
        await using var serve = new Serve(DataDir, $"ConnectionStrings__Postgres=Host={Parent};Username=issuant;Password=hunter2");

        Assert.DoesNotContain("hunter2", await serve.RefusalAsync("ConnectionStrings__Postgres"));
    }

    [Fact]
    public async Task A_port_in_use_is_named_and_spends_no_admin_key()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        await using var serve = new Serve(DataDir, $"ASPNETCORE_URLS=http://{taken.LocalEndpoint}", $"ConnectionStrings__Postgres={await TestCluster.NewDatabaseAsync()}");

        await serve.RefusalAsync("ASPNETCORE_URLS");
        Assert.False(File.Exists(Path.Combine(DataDir, "admin.key")));
    }

    [Theory]
    [InlineData("")]
    [InlineData("AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=")]
    public async Task A_missing_or_wrong_master_key_stops_the_start(string key)
    {
        await using var serve = new Serve(DataDir, $"ConnectionStrings__Postgres={(await TestCluster.SharedAsync()).ConnectionString}", $"Issuant__MasterKey={key}");

        await serve.RefusalAsync("Issuant__MasterKey");
        Assert.False(File.Exists(Path.Combine(DataDir, "master.key")));
    }

    [Fact]
    public async Task The_first_screen_works_as_printed_and_the_data_outlives_every_kind_of_stop()
    {
        var (dataDir, offers) = (Path.Combine(Parent, "it's data"), new List<string>());
        foreach (var signal in new[] { SigKill, Serve.SigTerm, Command.SigInt })
        {
            await using var serve = new Serve(dataDir);
            var screen = await serve.FirstScreenAsync();
            var answer = await RunCurlOfAsync(screen);
            var first = offers.Count == 0;
            offers.Add((string)answer["offers"][0]["id"]);
            var postgres = int.Parse(File.ReadLines(Path.Combine(Cluster.FolderIn(dataDir), "postmaster.pid")).First(), null);

            var exit = await serve.StopAsync(signal);

            Assert.Equal(first, screen.Contains(await File.ReadAllTextAsync(Path.Combine(dataDir, "admin.key"), Ct), StringComparison.Ordinal));
            Assert.Equal(first, (bool)answer["changed"]);
            if (signal != SigKill)
                Assert.Equal((0, false), (exit, Command.Signal(postgres, 0)));
        }

        Assert.Single(offers.Distinct());
    }

    private static async Task<JsonNode> RunCurlOfAsync(string screen)
    {
        var command = Regex.Match(screen, @"curl (.*\\\n)*.*").Value;
        using var shell = Process.Start(new ProcessStartInfo("sh", ["-c", command])
        {
            WorkingDirectory = "/",
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["no_proxy"] = "127.0.0.1" },
        });
        return JsonNode.Parse(await shell.StandardOutput.ReadToEndAsync(Ct));
    }
}
