using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Npgsql;

namespace Issuant.Application.Storage;

internal sealed class StorageException(string message) : Exception(message);

internal static class AdvisoryLocks
{
    /// <summary>Nodes that start together take turns at the schema.</summary>
    public const long Schema = 0x4973_7375_0001;

    /// <summary>Shared by every commit; taken alone to change the catalogue, to erase, and to swap in rebuilt views.</summary>
    public const long Commits = 0x4973_7375_0002;

    public const long AuditLog = 0x4973_7375_0003;

    public const long Rebuild = 0x4973_7375_0004;

    /// <summary>Held by the one node that reads the registry.</summary>
    public const long Connector = 0x4973_7375_0005;

    /// <summary>Taken to add a key to the vault, and to rotate the master key.</summary>
    public const long Vault = 0x4973_7375_0010;
}

/// <summary>
/// Each step is noted under a digest of its SQL, and passed over once noted. A node that starts therefore locks no
/// table that others are writing, needs no right to change the schema, and never undoes a newer version's changes.
/// </summary>
internal static partial class Migrations
{
    /// <summary>Raised only by a change that older versions cannot work beside.</summary>
    public const int Format = 2;

    /// <param name="again">Applies it even if it is noted.</param>
    public static Task ApplyOwnAsync(Database database, bool again, CancellationToken cancellation) => InTurnAsync(database, async () =>
    {
        var formats = await ExistAsync(database, ["issuant.storage_format"], cancellation)
            ? await database.Shared.QueryAsync("select version from issuant.storage_format", [], row => row.GetInt32(0), cancellation)
            : [];
        if (formats.Any(format => format > Format))
            throw new StorageException($"The database is in format {formats.Max()}, and this Issuant knows only up to {Format}. Run a newer one.");

        var script = $"{Script("schema.sql")}\ninsert into issuant.storage_format values ({Format}) on conflict do nothing;";
        var isWhole = await ExistAsync(database, [.. TableNames().Matches(script).Select(table => table.Groups[1].Value)], cancellation);
        await StepAsync(database, script, again || !isWhole, () => RunAsync(database, script, cancellation), cancellation);
    }, cancellation);

    public static async Task StepAsync(Database database, string sql, bool again, Func<Task> apply, CancellationToken cancellation)
    {
        var digest = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(sql)));
        if (!again && await database.Shared.QueryAsync("select from issuant.migrations where digest = $1", [digest], _ => true, cancellation) is not [])
            return;

        await apply();
        await database.Shared.ExecuteAsync("insert into issuant.migrations (digest) values ($1) on conflict do nothing", [digest], cancellation);
        await Privileges.RenewAsync(database, cancellation);
    }

    public static string Script(string name)
    {
        using var script = new StreamReader(typeof(Migrations).Assembly.GetManifestResourceStream(name)!);
        return script.ReadToEnd();
    }

    public static Task RunAsync(Database database, string script, CancellationToken cancellation) =>
        database.Shared.QueryAsync(script, [], _ => true, cancellation, slow: true);

    public static async Task<T> AloneAsync<T>(Database database, Func<Task<T>> work, CancellationToken cancellation)
    {
        T result = default!;
        await InTurnAsync(database, async () => result = await work(), cancellation);
        return result;
    }

    public static async Task InTurnAsync(Database database, Func<Task> work, CancellationToken cancellation)
    {
        await using var connection = await database.Shared.OpenConnectionAsync(cancellation);
        await using var turn = await connection.BeginTransactionAsync(cancellation);
        await using var wait = new NpgsqlCommand($"select pg_advisory_xact_lock({AdvisoryLocks.Schema})", connection) { CommandTimeout = 0 };
        await wait.ExecuteNonQueryAsync(cancellation);
        try
        {
            await work();
        }
        catch (Exception fault) when (fault.GetBaseException() is PostgresException { SqlState: PostgresErrorCodes.InsufficientPrivilege } refusal)
        {
            throw new StorageException(
                $"The database is not set up for this version of Issuant and the role {connection.UserName}, which may not change that ({refusal.MessageText}). " +
                $"As the database's owner, run: issuant migrate --grant {connection.UserName}");
        }
    }

    private static async Task<bool> ExistAsync(Database database, string[] tables, CancellationToken cancellation) =>
        await database.Shared.QueryAsync("select from unnest($1) name where to_regclass(name) is null", [tables], _ => true, cancellation) is [];

    [GeneratedRegex(@"create (?:unlogged )?table if not exists ([a-z_.]+)")]
    private static partial Regex TableNames();
}
