using System.Diagnostics;
using System.Globalization;
using System.Net.Sockets;

namespace Issuant.Api.Database;

/// <summary>One run of PostgreSQL's server process.</summary>
internal sealed class Postmaster(Process process) : IAsyncDisposable
{
    // A watcher asks for a fast shutdown when standard input closes, so even a killed service leaves no server behind.
    private const string Script = """
        umask 077
        exec >>"$0" 2>&1 8<&0 </dev/null
        ( (read -r _ <&8; kill -INT 0) & )
        exec "$@" 8<&-
        """;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    // Its own session, so that Ctrl-C reaches the service alone. macOS has no setsid program.
    private static readonly string[] InNewSession =
        OperatingSystem.IsLinux() ? ["setsid"] : ["perl", "-MPOSIX", "-e", "setsid; exec @ARGV"];

    private readonly Process process = process;

    public int Id { get; } = process.Id;

    public Task WaitForExitAsync(CancellationToken ct) => process.WaitForExitAsync(ct);

    /// <summary>Returns when the server takes connections, however long its recovery lasts.</summary>
    public static async Task<Postmaster> StartAsync(Cluster cluster, CancellationToken ct)
    {
        var waited = Stopwatch.StartNew();
        while (true)
        {
            var logStart = File.Exists(cluster.LogFile) ? new FileInfo(cluster.LogFile).Length : 0;
            if (await TryStartAsync(cluster, ct) is { } postmaster)
                return postmaster;

            // The backends of a killed server need a moment to notice. PostgreSQL refuses to start beside them.
            var log = ReadFrom(cluster.LogFile, logStart);
            if (!log.Contains("pre-existing shared memory block", StringComparison.Ordinal))
                throw new StartupException($"The private database did not start. Mend what {cluster.LogFile} says:\n{log}");
            if (waited.Elapsed > Patience)
                throw new StartupException($"Processes of an earlier PostgreSQL still use {cluster.Folder}. End them, then start again.");
            await Task.Delay(Poll * 10, ct);
        }
    }

    /// <summary>Stops a server that outlived its service, and clears stale lock files. The caller holds the folder's lock.</summary>
    public static async Task ClearLeftoversAsync(Cluster cluster, string socketFolder, CancellationToken ct)
    {
        // A pid alone proves nothing: it may have been reused, or the folder copied from a running server's.
        if (await AnswersAsync(socketFolder, ct) && ReadPidFile(cluster) is ( > 1 and var orphan, _))
        {
            var waited = Stopwatch.StartNew();
            Command.Signal(orphan, Command.SigInt);
            while (File.Exists(PidFile(cluster)) && Command.Signal(orphan, 0))
            {
                if (waited.Elapsed > Patience)
                    throw new StartupException($"An earlier PostgreSQL (process {orphan}) does not stop. End it, then start again.");
                await Task.Delay(Poll, ct);
            }
        }

        File.Delete(PidFile(cluster));
        File.Delete(Path.Combine(cluster.Folder, SocketFolder.SocketName + ".lock"));
    }

    public async ValueTask DisposeAsync()
    {
        process.StandardInput.Close();
        // Repeated, because a server that has only just been launched can miss the request.
        var waited = Stopwatch.StartNew();
        var exit = process.WaitForExitAsync();
        while (!process.HasExited)
        {
            Command.Signal(Id, waited.Elapsed < Patience ? Command.SigInt : Command.SigQuit);
            await Task.WhenAny(exit, Task.Delay(TimeSpan.FromSeconds(1)));
        }

        process.Dispose();
    }

    private static async Task<Postmaster?> TryStartAsync(Cluster cluster, CancellationToken ct)
    {
        var postmaster = new Postmaster(Command.Start([.. InNewSession, "sh", "-c", Script, cluster.LogFile, .. cluster.ServerCommand]));
        var ready = false;
        try
        {
            while (!ready && !postmaster.process.HasExited)
            {
                await Task.Delay(Poll, ct);
                ready = ReadPidFile(cluster) == (postmaster.Id, "ready");
            }

            return ready ? postmaster : null;
        }
        finally
        {
            if (!ready)
                await postmaster.DisposeAsync();
        }
    }

    private static string PidFile(Cluster cluster) => Path.Combine(cluster.Folder, "postmaster.pid");

    // The first line is the process and the eighth its state, as pg_ctl reads them.
    private static (int Id, string? State) ReadPidFile(Cluster cluster)
    {
        var lines = ReadFrom(PidFile(cluster), 0).Split('\n', StringSplitOptions.TrimEntries);
        return (int.TryParse(lines[0], CultureInfo.InvariantCulture, out var id) ? id : 0, lines.ElementAtOrDefault(7));
    }

    private static string ReadFrom(string file, long position)
    {
        try
        {
            using var reader = new StreamReader(file);
            reader.BaseStream.Position = position;
            return reader.ReadToEnd().Trim();
        }
        catch (FileNotFoundException)
        {
            return "";
        }
    }

    private static async Task<bool> AnswersAsync(string socketFolder, CancellationToken ct)
    {
        using var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            await socket.ConnectAsync(new UnixDomainSocketEndPoint(Path.Combine(socketFolder, SocketFolder.SocketName)), ct);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
