using System.Globalization;
using System.Security.Cryptography;

namespace Issuant.Api.Database;

/// <summary>The private database's files, and the settings that its server runs with.</summary>
internal sealed class Cluster(string dataDir, PostgresInstallation installation, ServerAccount account)
{
    /// <summary>The name of the database and of its superuser.</summary>
    public const string Name = "issuant";

    private const string DraftPrefix = "postgres.draft-";

    // On the command line, so that they hold for an older cluster too, whatever its files say.
    private static readonly string[] Settings =
    [
        "--listen_addresses=",
        // Relative to the cluster, because a socket's path may have only about 100 bytes.
        "--unix_socket_directories=.",
        "--unix_socket_permissions=0700",
        "--port=5432",
        // 200, and some for pg_dump and the command line.
        "--max_connections=210",
        "--fsync=on",
        "--synchronous_commit=on",
        "--jit=off",
        "--timezone=UTC",
        "--log_timezone=UTC",
        // LOG ranks above ERROR here. Errors quote values, so they go to the client alone.
        "--log_min_messages=log",
        "--log_min_error_statement=panic",
        "--log_error_verbosity=terse",
        "--log_statement=none",
        "--log_parameter_max_length=0",
        "--log_checkpoints=off",
        "--logging_collector=off",
    ];

    public string Folder => FolderIn(dataDir);

    public string LogFile => Path.Combine(dataDir, "postgres.log");

    public string[] ServerCommand => account.CommandFor(installation.Tool("postgres"), Settings);

    public static string FolderIn(string dataDir) => Path.Combine(dataDir, "postgres");

    public static async Task<Cluster> OpenOrCreateAsync(string dataDir, CancellationToken ct)
    {
        var folder = FolderIn(dataDir);
        RemoveDrafts(dataDir);
        if (!Directory.Exists(folder) || !Directory.EnumerateFileSystemEntries(folder).Any())
            await CreateAsync(dataDir, ct);
        return new(dataDir, PostgresInstallation.Find(MajorVersionOf(folder)), await ServerAccount.ForAsync(folder, ct));
    }

    /// <summary>Reads the password, or sets a new one if its file is gone. No server may be running.</summary>
    public async Task<string> PasswordAsync(CancellationToken ct)
    {
        var file = PasswordFileIn(dataDir);
        if (File.Exists(file))
            return await File.ReadAllTextAsync(file, ct);

        var password = RandomNumberGenerator.GetHexString(64);
        await ExecuteAsync(installation, account, $"ALTER ROLE {Name} PASSWORD '{password}'", ct);
        DataFolder.WritePrivate(file, password);
        return password;
    }

    private static string PasswordFileIn(string dataDir) => Path.Combine(dataDir, "postgres.password");

    // Made under another name and renamed when whole, so that a half-made cluster is never mistaken for data.
    private static async Task CreateAsync(string dataDir, CancellationToken ct)
    {
        var installation = PostgresInstallation.Find();
        var draft = Path.Combine(dataDir, DraftPrefix + RandomNumberGenerator.GetHexString(8));
        Directory.CreateDirectory(draft, DataFolder.PrivateFolder);
        var account = await ServerAccount.ForAsync(draft, ct);
        var initdb = account.CommandFor(
            installation.Tool("initdb"),
            $"--username={Name}", "--encoding=UTF8", "--locale=C", "--data-checksums", "--auth-local=scram-sha-256", "--auth-host=reject");
        await Command.RunAsync("create the private database", initdb, "", ct);
        await ExecuteAsync(installation, account, $"CREATE DATABASE {Name}", ct);

        File.Delete(PasswordFileIn(dataDir));
        if (Directory.Exists(FolderIn(dataDir)))
            Directory.Delete(FolderIn(dataDir));
        Directory.Move(draft, FolderIn(dataDir));
        // If a power cut undid the renaming, the next start would remove real data as a draft.
        await Command.RunAsync("save the private database", ["sync", dataDir], "", ct);
    }

    private static Task ExecuteAsync(PostgresInstallation installation, ServerAccount account, string sql, CancellationToken ct) =>
        Command.RunAsync(
            "set up the private database",
            account.CommandFor(installation.Tool("postgres"), ["--single", .. Settings, "--exit_on_error=on", "postgres"]),
            sql + "\n",
            ct);

    private static void RemoveDrafts(string dataDir)
    {
        foreach (var draft in Directory.GetDirectories(dataDir, DraftPrefix + "*"))
        {
            try
            {
                Directory.Delete(draft, recursive: true);
            }
            catch (IOException)
            {
                // A killed service's initdb is still writing there. A later start will remove it.
            }
        }
    }

    private static int MajorVersionOf(string folder)
    {
        var file = Path.Combine(folder, "PG_VERSION");
        return File.Exists(file) && int.TryParse(File.ReadAllText(file), CultureInfo.InvariantCulture, out var major)
            ? major
            : throw new StartupException(
                $"{folder} is not a PostgreSQL cluster: it has no readable PG_VERSION. Restore it from a backup, or move it away to start empty.");
    }
}
