using Issuant.Application.Storage;
using Issuant.Formats.Merkle;

namespace Issuant.Application.Audit;

/// <summary>
/// Remembers, outside the database, the last checkpoint that this node signed. A database that has been wound back
/// agrees with itself, so only this can tell that signing again would fork the log.
/// </summary>
internal sealed class Witness(AuditLog log, StoredTree tree)
{
    private string? _note;

    public void Remember(string note) => _note = note;

    public async Task DemandExtensionAsync(SignedCheckpoint latest, CancellationToken cancellation)
    {
        if (_note is null || _note == latest.Note)
            return;

        var seen = Checkpoint.Open(_note, log.VerifierKey);
        if (seen.Size > latest.Checkpoint.Size || !(await tree.RootsAsync([new(0, seen.Size)], cancellation))[0].SequenceEqual(seen.Root))
            throw new StorageException($"The database no longer holds the {seen.Size} events that the audit log has signed for, so it signs no further.");
    }
}
