using System.Globalization;
using Issuant.Application.Audit;
using Issuant.Application.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Issuant.Application.Restores;

/// <summary>
/// Keeps the newest checkpoint in the data folder, and refuses to start on a database that does not extend it. An
/// accepted restore begins a new file, so the old one stays as evidence of what was lost.
/// </summary>
internal sealed partial class CheckpointKeeper(string folder, Witness witness, AuditLog log, AcceptedRestores restores, ILogger<CheckpointKeeper> logger) : BackgroundService
{
    private const UnixFileMode PrivateFolder = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private string? _file;
    private string? _kept;
    private bool _hasWarned;

    /// <summary>Why the database is not to be trusted, if it went back while this node ran.</summary>
    public string? Objection { get; private set; }

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        // Named after the log's key too, since one folder may meet several databases.
        var (name, restore) = (Convert.ToHexStringLower(log.VerifierKey.Id), (await restores.LatestAsync(cancellationToken))?.Number ?? 0);
        foreach (var file in Directory.Exists(folder) ? Directory.GetFiles(folder, $"{name}.*.checkpoint") : [])
        {
            if (long.TryParse(Path.GetFileName(file).Split('.')[1], CultureInfo.InvariantCulture, out var since) && since >= restore)
                await DemandExtensionAsync(file, cancellationToken);
        }

        _file = Path.Combine(folder, $"{name}.{restore}.checkpoint");
        await LookAsync(cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        if (_file is not null)
            await LookAsync(CancellationToken.None).WaitAsync(TimeSpan.FromSeconds(3), cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        while (await timer.WaitForNextTickAsync(stoppingToken))
            await LookAsync(stoppingToken);
    }

    private async Task DemandExtensionAsync(string file, CancellationToken cancellation)
    {
        try
        {
            witness.Remember(await File.ReadAllTextAsync(file, cancellation));
            await witness.LookAsync(cancellation);
        }
        catch (Exception problem) when (problem is FormatException or IOException or UnauthorizedAccessException)
        {
            throw new StorageException($"{file} cannot be read as a checkpoint of this audit log: {problem.Message} Put it back from another node, or move it away.");
        }
    }

    private async Task LookAsync(CancellationToken cancellation)
    {
        try
        {
            var note = await witness.LookAsync(cancellation);
            Objection = null;
            if (note != _kept)
                Keep(note);
        }
        catch (StorageException problem)
        {
            if (Objection is null)
                LogObjection(problem.Message);
            Objection = problem.Message;
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            if (!Database.IsPassing(fault))
                LogFailure(fault);
        }
    }

    private void Keep(string note)
    {
        // Nodes may share a folder.
        var draft = $"{_file}.{Guid.NewGuid():N}.draft";
        try
        {
            // Only the last folder of a path gets the mode.
            Directory.CreateDirectory(Path.GetDirectoryName(folder)!, PrivateFolder);
            Directory.CreateDirectory(folder, PrivateFolder);
            using (var file = File.Create(draft))
            {
                file.Write(System.Text.Encoding.UTF8.GetBytes(note));
                file.Flush(flushToDisk: true);
            }

            File.Move(draft, _file!, overwrite: true);
            _kept = note;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(draft))
                File.Delete(draft);
            if (!Interlocked.Exchange(ref _hasWarned, true))
                LogUnkept(problem.Message);
        }
    }

    [LoggerMessage(LogLevel.Critical, "{Objection}")]
    private partial void LogObjection(string objection);

    [LoggerMessage(LogLevel.Warning, "Reading the audit log's checkpoint failed, and will be tried again.")]
    private partial void LogFailure(Exception fault);

    [LoggerMessage(LogLevel.Warning, "No checkpoint can be kept in Issuant__DataDir, so after a restart this node would not notice a restored database: {Cause}")]
    private partial void LogUnkept(string cause);
}
