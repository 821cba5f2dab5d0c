using System.Net.Sockets;
using Issuant.Api.Database;
using Issuant.Api.Hosting;
using Issuant.Application.History;
using Issuant.Application.Monitoring;
using Issuant.Application.Signing;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Domain.Catalogues;
using Issuant.Formats.Jose;
using Npgsql;
using Pools = Issuant.Application.Storage.Database;

namespace Issuant.Api.Doctor;

/// <summary>The database, the clock against it, the keys in it and its audit log. It only reads.</summary>
internal sealed class DatabaseChecks(Settings settings, TimeProvider clock, Action<Finding> say, RegistryChecks? registry)
{
    // A credential's times are set back by a minute, and no more.
    private static readonly TimeSpan HarmfulSkew = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan DoubtfulSkew = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestLag = TimeSpan.FromMinutes(2);

    /// <summary>Null until it has been read.</summary>
    public Catalogue? StoredCatalogue { get; private set; }

    /// <summary>Gives the keys that the DID document must publish, if they can be read.</summary>
    public async Task<PublicJwk[]?> RunAsync(CancellationToken cancellation)
    {
        if ((settings.ConnectionString ?? PrivatePostgres.RunningIn(settings.DataDir)) is not { } connectionString)
        {
            say(Finding.Fail("Database", $"No service runs its private PostgreSQL in {settings.DataDir}.", "Start the service, or set Issuant__DataDir or ConnectionStrings__Postgres as it has them."));
            return null;
        }

        await using var database = new Pools(connectionString);
        try
        {
            say(await ServerAsync(database, cancellation));
            say(await ClockAsync(database, cancellation));
            var events = await new EventLog(database).OfStreamsAsync([Catalogue.StreamId], cancellation);
            var catalogue = events.Aggregate(Catalogue.Empty, (known, stored) => known.Evolve((CatalogueEvent)stored.Happened));
            StoredCatalogue = catalogue;
            var keyStore = new KeyStore(database, settings.MasterKey.AsKey(), settings.NextMasterKey.AsKey());
            var keys = await KeysAsync(database, keyStore, catalogue, cancellation);
            say(keys);
            if (registry is not null && keys.Health is not Health.Fail && catalogue.Version > 0)
                await registry.CheckProgressAsync(database, await ServiceKeys.LoadAsync(keyStore, cancellation), cancellation);

            say((await Backlog.ReadAsync(database, [], cancellation)).AuditLag is var lag && lag > LongestLag
                ? Finding.Fail("Audit log", $"It is {lag.TotalMinutes:F0} minutes behind the events.", "See that a node runs, read its log, and end any old transaction in pg_stat_activity.")
                : Finding.Ok("Audit log", "It keeps up with the events."));
            BuiltInChecks.Run(catalogue).ForEach(say);
            return [.. catalogue.SigningKeys.Where(key => key.Compromised is null).Select(Signers.PublicHalf)];
        }
        catch (PostgresException problem) when (problem.SqlState is PostgresErrorCodes.UndefinedTable)
        {
            say(Finding.Fail("Database", "It lacks Issuant's tables.", "Check the database's name in ConnectionStrings__Postgres. If it is new, start the service once."));
        }
        catch (Exception problem) when (problem is NpgsqlException or SocketException)
        {
            say(Finding.Fail("Database", $"It cannot be used: {problem.Message}", "Check ConnectionStrings__Postgres, and that the server runs and lets this machine in."));
        }

        return null;
    }

    private static async Task<Finding> ServerAsync(Pools database, CancellationToken cancellation)
    {
        var server = (await database.Shared.QueryAsync(
            """
            select current_setting('server_version_num')::int / 10000, current_setting('transaction_read_only')::bool,
              array(select name from pg_settings where name in ('fsync', 'full_page_writes', 'synchronous_commit') and setting = 'off')
            """,
            [], row => (Major: row.GetInt32(0), IsReadOnly: row.GetBoolean(1), Off: row.GetFieldValue<string[]>(2)), cancellation))[0];
        return server switch
        {
            { Major: < PostgresInstallation.OldestMajor } => Finding.Fail("Database", $"It is PostgreSQL {server.Major}.", $"Upgrade to {PostgresInstallation.OldestMajor} or later."),
            { IsReadOnly: true } => Finding.Fail("Database", "It is read-only, as a standby is.", "Point ConnectionStrings__Postgres at the primary."),
            { Off: not [] } => Finding.Fail("Database", $"A crash could lose an acknowledged revocation: {string.Join(" and ", server.Off)} is off.", "Turn it on, for the server, the database and the role."),
            _ => Finding.Ok("Database", $"PostgreSQL {server.Major} answers, and its commits are durable."),
        };
    }

    private async Task<Finding> ClockAsync(Pools database, CancellationToken cancellation)
    {
        var before = clock.GetUtcNow();
        var theirs = (await database.Shared.QueryAsync("select clock_timestamp()", [], row => row.GetFieldValue<DateTimeOffset>(0), cancellation))[0];
        // Only what falls outside the round trip is skew.
        var skew = theirs < before ? before - theirs : theirs - clock.GetUtcNow();
        return skew < DoubtfulSkew
            ? Finding.Ok("Clock", "It agrees with the database's.")
            : new(skew < HarmfulSkew ? Health.Warn : Health.Fail, "Clock", $"It is {skew.TotalSeconds:F0} s {(theirs < before ? "ahead of" : "behind")} the database's.", "Run NTP on both machines, as with: timedatectl set-ntp true");
    }

    private async Task<Finding> KeysAsync(Pools database, KeyStore store, Catalogue catalogue, CancellationToken cancellation)
    {
        if (settings.MasterKey.IsNew)
            return Finding.Fail("Keys", "There is no master key here.", $"Set Issuant__MasterKey, or put the key back in {settings.MasterKey.File}.");

        var stored = await database.Shared.QueryAsync("select name from vault.keys", [], row => row.GetString(0), cancellation);
        try
        {
            foreach (var name in stored.Union(catalogue.SigningKeys.Where(key => key.Compromised is null).Select(key => $"signing/{key.Id}")))
                await store.GetAsync(name, cancellation);
        }
        catch (StorageException problem)
        {
            return Finding.Fail("Keys", problem.Message, "Use the master key and the vault that belong together, from a backup if need be. Make no new key: it would open nothing.");
        }

        return new[] { settings.MasterKey, settings.AdminKey }.FirstOrDefault(IsOpenToOthers) is { } open
            ? Finding.Warn("Keys", $"{open.File} is not private to its owner.", "Give it mode 600.")
            : Finding.Ok("Keys", $"The master key opens all {stored.Count} keys in the vault.");
    }

    private static bool IsOpenToOthers(Secret secret) => secret is { IsNew: false, File: { } file } && (File.GetUnixFileMode(file) & ~DataFolder.PrivateFolder) != UnixFileMode.None;
}
