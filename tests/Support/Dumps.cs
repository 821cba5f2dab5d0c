using System.Diagnostics;
using Issuant.Api.Database;
using Npgsql;

namespace Issuant.Tests.Support;

internal static class Dumps
{
    /// <summary>What pg_dump makes of the issuer's database.</summary>
    public static async Task<string> DumpAsync(this TestIssuer issuer, params string[] options)
    {
        var database = new NpgsqlConnectionStringBuilder(issuer.ConnectionString);
        using var dump = Process.Start(new ProcessStartInfo(PrivatePostgres.Tool("pg_dump"), options)
        {
            RedirectStandardOutput = true,
            Environment = { ["PGHOST"] = database.Host, ["PGPORT"] = $"{database.Port}", ["PGDATABASE"] = database.Database, ["PGUSER"] = database.Username, ["PGPASSWORD"] = database.Password },
        });
        var text = await dump.StandardOutput.ReadToEndAsync();
        await dump.WaitForExitAsync();
        Assert.Equal(0, dump.ExitCode);
        // Newer versions fence the dump with a random word.
        return string.Join('\n', text.Split('\n').Where(line => line.Split(' ')[0] is not ("\\restrict" or "\\unrestrict")));
    }
}
