using Issuant.Application.Storage;
using Issuant.Formats.Merkle;

namespace Issuant.Application.Audit;

/// <summary>
/// Remembers, outside the database, the last checkpoint that this node signed or saw. A database that has been wound
/// back agrees with itself, so only this can tell that signing again would fork the log.
/// </summary>
internal sealed class Witness(AuditLog log, StoredTree tree)
{
    private string? _note;

    public void Remember(string note) => _note = note;

    public Task DemandExtensionAsync(SignedCheckpoint latest, CancellationToken cancellation) => DemandAsync(_note, latest, cancellation);

    /// <summary>Reads the newest checkpoint, and remembers it if it extends the last.</summary>
    public async Task<string> LookAsync(CancellationToken cancellation)
    {
        // Taken first, because this node may sign a newer one meanwhile.
        var seen = _note;
        var latest = await log.LatestAsync(cancellation);
        await DemandAsync(seen, latest, cancellation);
        Interlocked.CompareExchange(ref _note, latest.Note, seen);
        return latest.Note;
    }

    private async Task DemandAsync(string? note, SignedCheckpoint latest, CancellationToken cancellation)
    {
        if (note is null || note == latest.Note)
            return;

        var seen = Checkpoint.Open(note, log.VerifierKey);
        if (seen.Size > latest.Checkpoint.Size || (seen.Size > 0 && !(await tree.RootsAsync([new(0, seen.Size)], cancellation))[0].SequenceEqual(seen.Root)))
        {
            throw new StorageException(
                $"The database no longer holds the {seen.Size} events that the audit log has signed for, so it signs no further. " +
                "It seems to have been restored to an earlier time. If that was meant, stop every node and run: issuant restore --accept");
        }
    }
}
