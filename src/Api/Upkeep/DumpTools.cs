using System.Globalization;
using Issuant.Api.Database;
using Npgsql;

namespace Issuant.Api.Upkeep;

/// <summary>pg_dump and pg_restore, of the private server's own version.</summary>
internal static class DumpTools
{
    public static void RefuseOutsideDatabase(string? connectionString)
    {
        if (connectionString is not null)
            throw new StartupException("This is for the private database, and ConnectionStrings__Postgres names another. For that, use pg_dump and pg_restore as docs/backups.md shows.");
    }

    /// <param name="failure">What to say before the program's own words, if it fails.</param>
    public static async Task RunAsync(string program, string connectionString, string[] arguments, string failure, CancellationToken cancellation)
    {
        var database = new NpgsqlConnectionStringBuilder(connectionString);
        await using var connection = new NpgsqlConnection($"{connectionString};Pooling=false");
        await connection.OpenAsync(cancellation);

        using var process = Command.Start(
            [PostgresInstallation.Find(connection.PostgreSqlVersion.Major).Tool(program), "--no-password", $"--dbname={database.Database}", .. arguments],
            new() { ["PGHOST"] = database.Host, ["PGPORT"] = database.Port.ToString(CultureInfo.InvariantCulture), ["PGUSER"] = database.Username, ["PGPASSWORD"] = database.Password });
        await using var stop = cancellation.Register(process.Kill);
        var errors = await process.StandardError.ReadToEndAsync(cancellation);
        await process.WaitForExitAsync(cancellation);
        // Later lines quote rows.
        if (process.ExitCode != 0)
            throw new StartupException($"{failure} {errors.Split('\n')[0]}");
    }
}
