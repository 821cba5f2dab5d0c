using System.Globalization;
using System.Text.RegularExpressions;

namespace Issuant.Api.Database;

/// <summary>A folder of PostgreSQL's server programs. scripts/setup.sh looks in the same places.</summary>
internal sealed partial record PostgresInstallation(string Folder, int Major)
{
    public const int OldestMajor = 15;

    private static readonly Lazy<PostgresInstallation[]> Installed = new(() => [.. Folders().Select(In).OfType<PostgresInstallation>()]);

    public string Tool(string name) => Path.Combine(Folder, name);

    public static PostgresInstallation Find(int? clusterMajor = null) => Choose(Installed.Value, clusterMajor);

    /// <summary>A cluster opens only with the major version that made it. A new one gets the newest.</summary>
    public static PostgresInstallation Choose(IEnumerable<PostgresInstallation> installed, int? clusterMajor) => clusterMajor is { } major
        ? installed.FirstOrDefault(one => one.Major == major) ?? throw new StartupException(
            $"The database in the data folder was made by PostgreSQL {major}, which is not installed. " +
            $"Install it (apt install postgresql-{major}, or brew install postgresql@{major}).")
        : installed.Where(one => one.Major >= OldestMajor).MaxBy(one => one.Major) ?? throw new StartupException(
            $"PostgreSQL {OldestMajor} or later is not installed. Start with ./run, which installs it, " +
            "or put its programs on PATH, or set ConnectionStrings__Postgres to a server of your own.");

    private static IEnumerable<string> Folders() =>
    [
        .. BinFolders("/usr/lib/postgresql", "*"),
        .. BinFolders("/usr", "pgsql-*"),
        .. BinFolders("/opt/homebrew/opt", "postgresql*"),
        .. BinFolders("/usr/local/opt", "postgresql*"),
        .. BinFolders("/home/linuxbrew/.linuxbrew/opt", "postgresql*"),
        .. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(':').Where(Path.IsPathRooted),
    ];

    private static IEnumerable<string> BinFolders(string parent, string pattern) => Directory.Exists(parent)
        ? Directory.EnumerateDirectories(parent, pattern, new EnumerationOptions()).Select(folder => Path.Combine(folder, "bin"))
        : [];

    private static PostgresInstallation? In(string folder)
    {
        var server = Path.Combine(folder, "postgres");
        if (!File.Exists(server) || !File.Exists(Path.Combine(folder, "initdb")))
            return null;
        return Version().Match(Command.Ask(server, "--version") ?? "") is { Success: true } match
            ? new(folder, int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))
            : null;
    }

    [GeneratedRegex(@"\(PostgreSQL\) ([0-9]{1,4})")]
    private static partial Regex Version();
}
