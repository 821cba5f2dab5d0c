using System.Diagnostics;
using Issuant.Tests.Connectors;
using Issuant.Tests.Support;
using Npgsql;

[assembly: AssemblyFixture(typeof(RealOdoo))]

namespace Issuant.Tests.Connectors;

/// <summary>One real Odoo 14 for the whole run, started when a test first needs it. Each test gets a database of its own.</summary>
public sealed class RealOdoo : IAsyncDisposable
{
    /// <summary>An account that may only read.</summary>
    internal const string Login = "issuant";
    internal const string Password = "a-password-for-tests-only";

    private static readonly string Folder = Path.Combine(Path.GetTempPath(), $"issuant-odoo-{Guid.NewGuid():N}");
    private static readonly int Port = Ports.Free();
    private static readonly int PostgresPort = Ports.Free();
    private static readonly Lazy<Task> Started = new(StartAsync);

    /// <summary>Odoo closes each connection without saying so, so none is used twice.</summary>
    internal static HttpClient Http { get; } =
        new(new SocketsHttpHandler { PooledConnectionLifetime = TimeSpan.Zero }) { Timeout = TimeSpan.FromMinutes(5) };

    internal static string Url => $"http://127.0.0.1:{Port}";

    internal static async Task<OdooDatabase> NewDatabaseAsync()
    {
        await Started.Value;
        var name = $"spp_{Guid.NewGuid():N}";
        await SqlAsync("postgres", $"create database {name} template blank owner odoo");
        return new(name);
    }

    internal static NpgsqlConnection Connection(string database) =>
        new($"Host=127.0.0.1;Port={PostgresPort};Username=postgres;Database={database};Pooling=false");

    internal static async Task SqlAsync(string database, string sql)
    {
        await using var connection = Connection(database);
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        await command.ExecuteNonQueryAsync();
    }

    public async ValueTask DisposeAsync()
    {
        if (!Started.IsValueCreated)
            return;

        await ScriptAsync("stop");

        // The servers ran as other users, whose files only root may delete.
        if (Environment.IsPrivilegedProcess)
            Directory.Delete(Folder, recursive: true);
    }

    private static async Task StartAsync()
    {
        await ScriptAsync();
        await new OdooDatabase("odoo").CreateAsync("res.users", new { name = "Issuant", login = Login, password = Password });

        // A database is copied only while nobody is connected to it.
        await SqlAsync("postgres", "select pg_terminate_backend(pid, 10000) from pg_stat_activity where datname = 'odoo'");
        await SqlAsync("postgres", "create database blank template odoo");
    }

    private static async Task ScriptAsync(params string[] arguments)
    {
        using var script = Process.Start(new ProcessStartInfo(Path.Combine(Repository.Root, "tests", "Odoo", "start"), arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["WORK"] = Folder, ["PORT"] = $"{Port}", ["PGPORT"] = $"{PostgresPort}" },
        });
        var output = script.StandardOutput.ReadToEndAsync();
        var errors = await script.StandardError.ReadToEndAsync();
        await script.WaitForExitAsync();
        Assert.True(script.ExitCode == 0, $"tests/Odoo/start failed: {await output}{errors}");
    }
}
