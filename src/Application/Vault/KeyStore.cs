using System.Security.Cryptography;
using Issuant.Application.Storage;
using Npgsql;

namespace Issuant.Application.Vault;

/// <summary>The few keys that the master key wraps.</summary>
/// <param name="masterKeys">Around a rotation there are two, and the vault is under one of them.</param>
internal sealed class KeyStore(Database database, params SecretKey[] masterKeys)
{
    private const string Rows = "select name, wrapped from vault.keys";

    public async Task<bool> IsEmptyAsync(CancellationToken cancellation) =>
        await database.Shared.QueryAsync("select from vault.keys limit 1", [], _ => true, cancellation) is [];

    public async Task<byte[]> GetOrAddAsync(string name, byte[] fresh, CancellationToken cancellation)
    {
        if (await FindAsync(name, cancellation) is { } known)
            return known;

        await AloneAsync(rows => [Sql.Statement("insert into vault.keys values ($1, $2) on conflict do nothing", name, Wrap(rows is [var any, ..] ? Open(any).Master : masterKeys[0], name, fresh))], cancellation);
        return await GetAsync(name, cancellation);
    }

    public async Task<byte[]> GetAsync(string name, CancellationToken cancellation) =>
        await FindAsync(name, cancellation) ?? throw new StorageException($"The vault has lost the key {name}.");

    /// <summary>Wraps every key under another master key, in one transaction, and gives their number.</summary>
    public Task<int> RewrapAsync(SecretKey next, CancellationToken cancellation) =>
        AloneAsync(rows => rows.Select(row => Sql.Statement("update vault.keys set wrapped = $2 where name = $1", row.Name, Wrap(next, row.Name, Open(row).Key))), cancellation);

    private static string Wrap(SecretKey master, string name, byte[] key) => master.Seal(key, $"key/{name}").Base64;

    private static Row Read(NpgsqlDataReader row) => new(row.GetString(0), row.GetString(1));

    private async Task<byte[]?> FindAsync(string name, CancellationToken cancellation) =>
        await database.Shared.QueryAsync($"{Rows} where name = $1", [name], Read, cancellation) is [var row] ? Open(row).Key : null;

    private (SecretKey Master, byte[] Key) Open(Row row)
    {
        foreach (var master in masterKeys)
        {
            if (master.TryOpen(Convert.FromBase64String(row.Wrapped), $"key/{row.Name}") is { } key)
                return (master, key);
        }

        throw new StorageException("Issuant__MasterKey is not the key that this database was made with, or last rotated to.");
    }

    // Under a lock, so that no node adds a key under a master key that a rotation has just replaced.
    private async Task<int> AloneAsync(Func<List<Row>, IEnumerable<NpgsqlBatchCommand>> write, CancellationToken cancellation)
    {
        await using var connection = await database.Shared.OpenConnectionAsync(cancellation);
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        await using var turn = new NpgsqlCommand($"select pg_advisory_xact_lock({AdvisoryLocks.Vault})", connection);
        await turn.ExecuteNonQueryAsync(cancellation);

        var rows = new List<Row>();
        await using (var select = new NpgsqlCommand(Rows, connection))
        await using (var reader = await select.ExecuteReaderAsync(cancellation))
        {
            while (await reader.ReadAsync(cancellation))
                rows.Add(Read(reader));
        }

        await using var batch = new NpgsqlBatch(connection);
        foreach (var statement in write(rows))
            batch.BatchCommands.Add(statement);
        var count = await batch.ExecuteNonQueryAsync(cancellation);
        await transaction.CommitAsync(cancellation);
        return count;
    }

    private sealed record Row(string Name, string Wrapped);
}

/// <summary>One key for each purpose.</summary>
internal sealed record ServiceKeys(SecretKey People, SecretKey Lookups, SecretKey Links, SecretKey Tokens, SecretKey Slots, SecretKey Events)
{
    public static async Task<ServiceKeys> LoadAsync(KeyStore store, CancellationToken cancellation)
    {
        async Task<SecretKey> Key(string purpose) => new SecretKey(await store.GetOrAddAsync(purpose, RandomNumberGenerator.GetBytes(SecretKey.Size), cancellation)).KeepImported();

        return new(await Key("people"), await Key("lookups"), await Key("links"), await Key("tokens"), await Key("slots"), await Key("events"));
    }

    public Guid PersonLookup(string registryId) => Lookups.MacAsId($"person\0{registryId}");

    public Guid RecordLookup(string model, string key) => Lookups.MacAsId($"record\0{model}\0{key}");

    public Guid DidLookup(Guid didId) => Lookups.MacAsId($"did\0{didId}");
}
