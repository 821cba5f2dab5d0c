namespace Issuant.Api.Database;

/// <summary>
/// Whom PostgreSQL runs as: the caller, unless that is root, whom it refuses. An unprivileged account cannot
/// walk through root's private folders, so it inherits its own folder already open, as /proc/self/fd/9.
/// That changes no other folder's permissions and, unlike a mount namespace, works in an ordinary container.
/// </summary>
internal sealed class ServerAccount
{
    // A group that nobody is in (Debian reserves 65000-65533). With its usual group, the account's
    // other processes could reach the cluster through /proc/PID/fd as well.
    private const string Group = "65123";

    private readonly string folder;
    private readonly string? userId;

    private ServerAccount(string folder, string? userId) => (this.folder, this.userId) = (folder, userId);

    /// <summary>Chooses the account for a cluster's folder, and hands the folder over if it is root's.</summary>
    public static async Task<ServerAccount> ForAsync(string folder, CancellationToken ct)
    {
        if (!Environment.IsPrivilegedProcess)
            return new(folder, userId: null);
        if (!OperatingSystem.IsLinux())
            throw NotAsRoot("only Linux lets it hand its folder to another account");

        var owner = Command.Ask("stat", "-L", "-c", "%u", folder);
        var userId = (owner == "0" ? null : owner) ?? Command.Ask("id", "-u", "postgres") ?? Command.Ask("id", "-u", "nobody")
            ?? throw NotAsRoot("there is no account named postgres or nobody");
        var account = new ServerAccount(folder, userId);
        if (Command.Ask([.. account.Become(), "true"]) is null)
            throw NotAsRoot("this process may not change to another account (it needs CAP_SETUID and CAP_SETGID)");
        if (userId != owner)
            await Command.RunAsync("hand the database's folder to an unprivileged account", ["chown", "-R", userId, folder + "/"], "", ct);
        return account;
    }

    /// <summary>The command line that runs one of PostgreSQL's programs on the cluster.</summary>
    public string[] CommandFor(string program, params IEnumerable<string> arguments) => userId is null
        ? ["env", $"PGDATA={folder}", program, .. arguments]
        : ["sh", "-c", """exec 9<"$0" && exec "$@" """, folder, .. Become(), "env", "PGDATA=/proc/self/fd/9", program, .. arguments];

    private string[] Become() => ["setpriv", $"--reuid={userId}", $"--regid={Group}", "--clear-groups", "--no-new-privs"];

    private static StartupException NotAsRoot(string cause) => new(
        $"PostgreSQL does not run as root, and {cause}. " +
        "Run Issuant as an ordinary user, or set ConnectionStrings__Postgres to a server of your own.");
}
