using System.Diagnostics;
using Issuant.Api.Database;
using Npgsql;

namespace Issuant.Tests.Database;

/// <summary>Gives each test a data folder under a temporary folder of mode 700.</summary>
public abstract class DatabaseTest : IDisposable
{
    protected const int SigKill = 9;

    protected static CancellationToken Ct => TestContext.Current.CancellationToken;

    protected string Parent { get; } = Directory.CreateTempSubdirectory("issuant-").FullName;

    protected string DataDir => Path.Combine(Parent, "data");

    protected string AwkwardDataDir => Path.Combine(Parent, "it's \"Peña\", $HOME; a=b:1 ខ្មែរ", new string('a', 150), new string('b', 150));

    public void Dispose()
    {
        Directory.Delete(Parent, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static async Task<object> QueryAsync(string connectionString, string sql)
    {
        await using var connection = new NpgsqlConnection(connectionString + ";Pooling=false");
        await connection.OpenAsync(Ct);
        await using var command = new NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync(Ct);
    }

    protected static async Task UntilAsync(Func<bool> condition)
    {
        var waited = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(waited.Elapsed < TimeSpan.FromMinutes(2), "The awaited state never came.");
            await Task.Delay(10, Ct);
        }
    }

    protected static void SkipUnlessRoot() =>
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "Needs root on Linux.");

    protected static string[] As(string user) => ["setpriv", $"--reuid={user}", $"--regid={Command.Ask("id", "-g", user)}", "--clear-groups"];
}
