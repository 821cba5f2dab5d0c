using Marten;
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
}

internal static class Migrations
{
    public const int Format = 1;

    public static Task ApplyOwnAsync(Database database, CancellationToken cancellation) => InTurnAsync(database, async () =>
    {
        await RunScriptAsync(database, "schema.sql", cancellation);

        var formats = await database.Shared.QueryAsync("select version from issuant.storage_format", [], row => row.GetInt32(0), cancellation);
        if (formats.Any(format => format > Format))
            throw new StorageException($"The database is in format {formats.Max()}, and this Issuant knows only up to {Format}. Run a newer one.");
        await database.Shared.ExecuteAsync("insert into issuant.storage_format values ($1) on conflict do nothing", [Format], cancellation);
    }, cancellation);

    public static Task ApplyMartenAsync(Database database, IDocumentStore store, CancellationToken cancellation) => InTurnAsync(database, async () =>
    {
        await store.Storage.ApplyAllConfiguredChangesToDatabaseAsync(JasperFx.AutoCreate.CreateOrUpdate);
        await RunScriptAsync(database, "append-only.sql", cancellation);
    }, cancellation);

    public static async Task<T> AloneAsync<T>(Database database, Func<Task<T>> work, CancellationToken cancellation)
    {
        T result = default!;
        await InTurnAsync(database, async () => result = await work(), cancellation);
        return result;
    }

    private static async Task RunScriptAsync(Database database, string name, CancellationToken cancellation)
    {
        using var script = new StreamReader(typeof(Migrations).Assembly.GetManifestResourceStream(name)!);
        await database.Shared.ExecuteAsync(await script.ReadToEndAsync(cancellation), [], cancellation);
    }

    private static async Task InTurnAsync(Database database, Func<Task> work, CancellationToken cancellation)
    {
        await using var connection = await database.Shared.OpenConnectionAsync(cancellation);
        await using var turn = await connection.BeginTransactionAsync(cancellation);
        await using var wait = new NpgsqlCommand($"select pg_advisory_xact_lock({AdvisoryLocks.Schema})", connection) { CommandTimeout = 0 };
        await wait.ExecuteNonQueryAsync(cancellation);
        await work();
    }
}
