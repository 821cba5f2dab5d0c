using System.CommandLine;
using Issuant.Api.Database;
using Issuant.Api.Hosting;
using Issuant.Application.History;
using Issuant.Application.Restores;
using Issuant.Application.Storage;
using Npgsql;
using Command = System.CommandLine.Command;

namespace Issuant.Api.Upkeep;

internal static class RestoreCommand
{
    private const string Draft = "issuant_restoring";
    private const string Replaced = "issuant_replaced";

    private const string Consequences = """
        Whatever happened after that is forgotten:
          - Credentials revoked or suspended since are valid again. Import the registry's records again, and repeat operators' orders.
          - People erased since are back, and API keys revoked since work again. Erase and revoke them again.
          - Credentials issued since may still verify, and cannot be revoked one by one.
          - Auditors' later checkpoints no longer fit the log. Tell them.
        The next start rotates the signing keys, so that no status index is given out twice. See docs/backups.md.
        """;

    public static Command Create()
    {
        var file = new Argument<string?>("FILE") { Description = "A backup of your own.", Arity = ArgumentArity.ZeroOrOne };
        var replace = new Option<bool>("--replace") { Description = "Discard the database that is in the data folder now." };
        var accept = new Option<bool>("--accept") { Description = "In place of FILE: accept a database that was restored by other means, such as pg_restore." };
        var command = new Command("restore", "Put a backup into the private database. Configured like serve, which must be stopped.") { file, replace, accept };
        command.SetAction((parsed, cancellation) => (parsed.GetValue(file), parsed.GetValue(accept)) switch
        {
            ({ } backup, false) => RunAsync(Settings.FromEnvironment(), backup, parsed.GetValue(replace), Console.Out, cancellation),
            (null, true) => AcceptAsync(Settings.FromEnvironment(), Console.Out, cancellation),
            _ => throw new StartupException("Give either a backup's FILE, or --accept."),
        });
        return command;
    }

    /// <summary>Restores beside the present database, and swaps only once the backup has opened with the master key.</summary>
    public static async Task RunAsync(Settings settings, string file, bool replace, TextWriter output, CancellationToken cancellation)
    {
        DumpTools.RefuseOutsideDatabase(settings.ConnectionString);
        if (!File.Exists(file))
            throw new StartupException($"There is no file {file}.");
        if (settings.MasterKey.IsNew)
            throw new StartupException($"A backup opens only with its master key. Set Issuant__MasterKey, or put the key in {settings.MasterKey.File}.");

        await using var server = await PrivatePostgres.StartAsync(settings.DataDir, cancellation);
        string In(string name) => new NpgsqlConnectionStringBuilder(server.ConnectionString) { Database = name }.ConnectionString;
        if (!replace && await HoldsEventsAsync(server.ConnectionString, cancellation))
            throw new StartupException($"{settings.DataDir} holds a database already. Save it with issuant backup, then add --replace.");

        await using var control = NpgsqlDataSource.Create($"{In("postgres")};Pooling=false;Command Timeout=0");
        await DropLeftoversAsync(control);
        try
        {
            await control.ExecuteAsync($"create database {Draft}", [], cancellation);
            await DumpTools.RunAsync(
                "pg_restore", In(Draft), ["--no-owner", "--no-privileges", "--single-transaction", Path.GetFullPath(file)], $"{file} is not a whole backup. Nothing was changed.", cancellation);
            if (!await HoldsEventsAsync(In(Draft), cancellation))
                throw new StartupException($"{file} is not a backup of Issuant. Nothing was changed.");

            string summary;
            await using (var restored = await Storage.OpenAsync(settings, In(Draft), cancellation))
            {
                await Migrations.RunAsync(restored.Database, "analyze", cancellation);
                summary = await AcceptAsync(restored, cancellation);
            }

            await control.ExecuteAsync($"alter database {Cluster.Name} rename to {Replaced}; alter database {Draft} rename to {Cluster.Name}", [], cancellation);
            await output.WriteLineAsync(summary);
        }
        finally
        {
            await DropLeftoversAsync(control);
        }
    }

    public static async Task AcceptAsync(Settings settings, TextWriter output, CancellationToken cancellation)
    {
        if (settings.ConnectionString is null && FolderLock.IsHeld(settings.DataDir))
            throw new StartupException($"Issuant is running in {settings.DataDir}. Stop it first.");

        await using var storage = await Storage.OpenExistingAsync(settings, cancellation);
        await output.WriteLineAsync(await AcceptAsync(storage, cancellation));
    }

    private static async Task<string> AcceptAsync(Storage storage, CancellationToken cancellation)
    {
        var last = await storage.Database.Shared.QueryAsync(
            $"select seq_id, {EventLog.StampTime} from issuant.mt_events order by seq_id desc limit 1", [], row => $"event {row.GetInt64(0)}, of {row.GetDateTime(1):u}", cancellation);
        await new AcceptedRestores(storage.Database, storage.Keys).AddAsync(DateTimeOffset.UtcNow, cancellation);
        return $"Restored up to {last.SingleOrDefault("no event")}.\n{Consequences}";
    }

    private static async Task<bool> HoldsEventsAsync(string connectionString, CancellationToken cancellation)
    {
        await using var database = NpgsqlDataSource.Create($"{connectionString};Pooling=false");
        return await database.QueryAsync("select where to_regclass('issuant.mt_events') is not null", [], _ => true, cancellation) is not []
            && await database.QueryAsync("select from issuant.mt_events limit 1", [], _ => true, cancellation) is not [];
    }

    private static async Task DropLeftoversAsync(NpgsqlDataSource control)
    {
        foreach (var name in new[] { Draft, Replaced })
            await control.ExecuteAsync($"drop database if exists {name} with (force)", [], CancellationToken.None);
    }
}
