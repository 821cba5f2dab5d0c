using Npgsql;

namespace Issuant.Api.Database;

/// <summary>A PostgreSQL server in the data folder, which starts and stops with the service and which only its owner can reach.</summary>
internal sealed class PrivatePostgres : IAsyncDisposable
{
    private static readonly TimeSpan RestartDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRestartDelay = TimeSpan.FromSeconds(32);

    private readonly string dataDir;
    private readonly IDisposable folderLock;
    private readonly CancellationTokenSource stopping = new();
    private Postmaster? postmaster;
    private string? socketFolder;
    private Task supervision = Task.CompletedTask;

    private PrivatePostgres(string dataDir, IDisposable folderLock) => (this.dataDir, this.folderLock) = (dataDir, folderLock);

    /// <summary>Opens the database "issuant" as a superuser.</summary>
    public string ConnectionString { get; private set; } = "";

    /// <summary>The server's process. It changes if the server dies and is started again.</summary>
    public int ProcessId { get; private set; }

    public static async Task<PrivatePostgres> StartAsync(string dataDir, CancellationToken ct)
    {
        dataDir = Path.GetFullPath(dataDir);
        DataFolder.Create(dataDir);
        try
        {
            var postgres = new PrivatePostgres(dataDir, await FolderLock.TakeAsync(dataDir, ct));
            await postgres.StartOrCleanUpAsync(ct);
            return postgres;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw DataFolder.Unusable(dataDir, e);
        }
    }

    /// <summary>The connection string of the server that a live service runs in this folder, else null.</summary>
    public static string? RunningIn(string dataDir) => FolderLock.IsHeld(dataDir) ? Published(dataDir) : null;

    /// <summary>The full path of pg_dump or another such program, of the newest version: it reads older servers too.</summary>
    public static string Tool(string name) => PostgresInstallation.Find().Tool(name);

    public async ValueTask DisposeAsync()
    {
        if (stopping.IsCancellationRequested)
            return;
        await stopping.CancelAsync();
        using (folderLock)
        using (stopping)
        {
            await supervision.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (postmaster is not null)
                await postmaster.DisposeAsync();
            SocketFolder.Release(socketFolder, Cluster.FolderIn(dataDir));
            Unpublish();
        }
    }

    private async Task StartOrCleanUpAsync(CancellationToken ct)
    {
        try
        {
            Unpublish();
            var cluster = await Cluster.OpenOrCreateAsync(dataDir, ct);
            socketFolder = SocketFolder.For(cluster.Folder);
            await Postmaster.ClearLeftoversAsync(cluster, socketFolder, ct);
            ConnectionString = new NpgsqlConnectionStringBuilder
            {
                Host = socketFolder,
                // Stated, or PGPORT would choose another socket.
                Port = NpgsqlConnection.DefaultPort,
                Database = Cluster.Name,
                Username = Cluster.Name,
                Password = await cluster.PasswordAsync(ct),
            }.ConnectionString;
            await LaunchAsync(cluster, ct);
            DataFolder.WritePrivate(ConnectionFileIn(dataDir), ConnectionString);
            supervision = RestartWhenItDiesAsync(cluster, socketFolder, stopping.Token);
        }
        catch
        {
            await DisposeAsync();
            throw;
        }
    }

    private async Task LaunchAsync(Cluster cluster, CancellationToken ct)
    {
        postmaster = await Postmaster.StartAsync(cluster, ct);
        ProcessId = postmaster.Id;
    }

    private async Task RestartWhenItDiesAsync(Cluster cluster, string sockets, CancellationToken ct)
    {
        for (var delay = RestartDelay; ; delay = delay < LongestRestartDelay ? delay * 2 : delay)
        {
            if (postmaster is not null)
            {
                await postmaster.WaitForExitAsync(ct);
                await postmaster.DisposeAsync();
                (postmaster, delay) = (null, RestartDelay);
            }

            await Task.Delay(delay, ct);
            try
            {
                await Postmaster.ClearLeftoversAsync(cluster, sockets, ct);
                await LaunchAsync(cluster, ct);
            }
            catch (Exception) when (!ct.IsCancellationRequested)
            {
                // The cause may pass: a full or read-only disk, say.
            }
        }
    }

    private static string ConnectionFileIn(string dataDir) => Path.Combine(dataDir, "postgres.connection");

    private static string? Published(string dataDir)
    {
        try
        {
            return File.ReadAllText(ConnectionFileIn(dataDir));
        }
        catch (IOException e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    // Also removes the link that a killed service left.
    private void Unpublish()
    {
        if (Published(dataDir) is not { } connectionString)
            return;
        File.Delete(ConnectionFileIn(dataDir));
        SocketFolder.Release(new NpgsqlConnectionStringBuilder(connectionString).Host, Cluster.FolderIn(dataDir));
    }
}
