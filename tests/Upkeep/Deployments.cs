using System.Diagnostics;
using System.Text;
using Issuant.Api.Database;
using Issuant.Api.Hosting;
using Issuant.Application.Audit.Verification;
using Issuant.Formats.Merkle;
using Issuant.Tests.Support;
using Microsoft.Extensions.Configuration;
using Npgsql;

namespace Issuant.Tests.Upkeep;

internal static class Deployments
{
    public static Dictionary<string, string> With(this Dictionary<string, string> settings, string name, string value) => new(settings) { [name] = value };

    public static Settings Read(this Dictionary<string, string> settings) => new(new ConfigurationBuilder().AddInMemoryCollection(settings).Build());

    public static Task<TestIssuer> ServeAsync(this Dictionary<string, string> settings) => TestIssuer.StartAsync(new() { Settings = settings });

    public static async Task<Report> VerifyLogAsync(this TestIssuer issuer, Checkpoint since = null) => ExportVerifier.Verify(
        new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', await issuer.ExportLinesAsync()) + '\n')), await issuer.LogKeyAsync(), since, null);

    /// <summary>Runs a shell script with PostgreSQL's programs on its path, and libpq's variables naming the database.</summary>
    public static async Task ShellAsync(string script, string folder, string connectionString)
    {
        var database = new NpgsqlConnectionStringBuilder(connectionString);
        using var shell = Process.Start(new ProcessStartInfo("sh", ["-ec", script])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["PATH"] = $"{PostgresInstallation.Find().Folder}:{Environment.GetEnvironmentVariable("PATH")}",
                ["PGHOST"] = database.Host, ["PGPORT"] = $"{database.Port}", ["PGDATABASE"] = database.Database, ["PGUSER"] = database.Username, ["PGPASSWORD"] = database.Password,
            },
        });
        var said = await Task.WhenAll(shell.StandardOutput.ReadToEndAsync(), shell.StandardError.ReadToEndAsync());
        await shell.WaitForExitAsync();
        Assert.True(shell.ExitCode == 0, string.Concat(said));
    }
}
