using Issuant.Api.Database;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Npgsql;
using Pools = Issuant.Application.Storage.Database;

namespace Issuant.Api.Hosting;

/// <summary>The database, started if it is the private one, with the vault's keys unwrapped.</summary>
internal sealed class Storage(PrivatePostgres? server, Pools database, KeyStore keyStore, ServiceKeys keys) : IAsyncDisposable
{
    public Pools Database => database;

    public KeyStore KeyStore => keyStore;

    public ServiceKeys Keys => keys;

    public static Task<Storage> OpenAsync(Settings settings, CancellationToken cancellation) => OpenAsync(settings, settings.ConnectionString, cancellation);

    /// <summary>For a command that looks after a deployment. It shares the private database of a service that is running.</summary>
    public static Task<Storage> OpenExistingAsync(Settings settings, CancellationToken cancellation) => settings.MasterKey.IsNew
        ? throw new StartupException($"There is no master key in {settings.DataDir}. Set Issuant__DataDir or Issuant__MasterKey as for the service.")
        : OpenAsync(settings, settings.ConnectionString ?? PrivatePostgres.RunningIn(settings.DataDir), cancellation);

    public static async Task<Storage> OpenAsync(Settings settings, string? connectionString, CancellationToken cancellation)
    {
        var server = connectionString is null ? await PrivatePostgres.StartAsync(settings.DataDir, cancellation) : null;
        var database = new Pools(server?.ConnectionString ?? connectionString!);
        try
        {
            await Migrations.ApplyOwnAsync(database, again: false, cancellation);
            var keyStore = new KeyStore(database, [settings.MasterKey.AsKey(), .. settings.NextMasterKey.IsNew ? [] : new[] { settings.NextMasterKey.AsKey() }]);
            var keys = await Migrations.AloneAsync(database, () => OpenVaultAsync(settings, keyStore, cancellation), cancellation);
            // The admin key is written only once it can be shown, which is too late to refuse.
            if (settings.AdminKey.IsNew)
                DataFolder.Create(settings.DataDir);
            return new(server, database, keyStore, keys);
        }
        catch (Exception fault)
        {
            await CloseAsync(database, server);
            if (fault is StorageException)
                throw new StartupException(fault.Message);
            if (fault is NpgsqlException or System.Net.Sockets.SocketException && server is null)
                throw new StartupException($"The database in ConnectionStrings__Postgres cannot be used: {fault.Message}");
            throw;
        }
    }

    public ValueTask DisposeAsync() => CloseAsync(database, server);

    // One node at a time, or a second could overwrite the master key that the first has just used.
    private static async Task<ServiceKeys> OpenVaultAsync(Settings settings, KeyStore keyStore, CancellationToken cancellation)
    {
        if (settings.MasterKey.IsNew && !await keyStore.IsEmptyAsync(cancellation))
            throw new StorageException($"This database was made with a master key. Set Issuant__MasterKey, or put the key back in {settings.MasterKey.File}.");

        // On disk before it wraps anything.
        settings.Keep(settings.MasterKey);
        return await ServiceKeys.LoadAsync(keyStore, cancellation);
    }

    private static async ValueTask CloseAsync(Pools database, PrivatePostgres? server)
    {
        await database.DisposeAsync();
        if (server is not null)
            await server.DisposeAsync();
    }
}
