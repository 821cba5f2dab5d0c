using System.Security.Cryptography;
using Issuant.Application.Storage;
using Issuant.Domain;

namespace Issuant.Application.Vault;

/// <summary>The few keys that the master key wraps.</summary>
internal sealed class KeyStore(Database database, SecretKey masterKey)
{
    public async Task<bool> IsEmptyAsync(CancellationToken cancellation) =>
        await database.Shared.QueryAsync("select from vault.keys limit 1", [], _ => true, cancellation) is [];

    public async Task<byte[]> GetOrAddAsync(string name, byte[] fresh, CancellationToken cancellation)
    {
        await database.Shared.ExecuteAsync(
            "insert into vault.keys values ($1, $2) on conflict do nothing", [name, masterKey.Seal(fresh, $"key/{name}").Base64], cancellation);
        return await GetAsync(name, cancellation);
    }

    public async Task<byte[]> GetAsync(string name, CancellationToken cancellation)
    {
        var rows = await database.Shared.QueryAsync("select wrapped from vault.keys where name = $1", [name], row => new Sealed(row.GetString(0)), cancellation);
        try
        {
            return masterKey.Open(rows.SingleOrDefault() ?? throw new StorageException($"The vault has lost the key {name}."), $"key/{name}");
        }
        catch (CryptographicException)
        {
            throw new StorageException("Issuant__MasterKey is not the key that this database was made with.");
        }
    }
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
