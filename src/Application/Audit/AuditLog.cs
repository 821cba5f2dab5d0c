using System.Globalization;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Formats.Jose;
using Issuant.Formats.Merkle;

namespace Issuant.Application.Audit;

/// <param name="LastSequence">The sequence number of the last event under it.</param>
internal sealed record SignedCheckpoint(Checkpoint Checkpoint, string Note, long LastSequence);

/// <summary>The log's key and its newest checkpoint.</summary>
internal sealed class AuditLog(Database database, KeyStore keyStore, PublicUrls urls) : IDisposable
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);
    private const int Polls = 300;

    private (PrivateKey Key, VerifierKey Verifier)? _opened;

    public VerifierKey VerifierKey => Opened.Verifier;

    private (PrivateKey Key, VerifierKey Verifier) Opened => _opened ?? throw new InvalidOperationException("The audit log is not open yet.");

    /// <summary>The first node ever signs the empty tree, which fixes the log's name even if the base URL later changes.</summary>
    public async Task OpenAsync(CancellationToken cancellation)
    {
        using var fresh = PrivateKey.Generate(Algorithms.EdDSA);
        var key = PrivateKey.Import(Algorithms.EdDSA, await keyStore.GetOrAddAsync("audit-log", fresh.Export(), cancellation));
        var origin = $"{urls.Issuer.Split("://")[1]}/audit";
        await database.Shared.ExecuteAsync(
            "insert into audit.checkpoint select true, $1, $2, 0 where not exists (select from audit.leaves) on conflict do nothing",
            [origin, new Checkpoint(origin, 0, MerkleTree.Root([])).Sign(key)],
            cancellation);

        var stored = await database.Shared.QueryAsync("select origin from audit.checkpoint", [], row => row.GetString(0), cancellation);
        _opened = (key, VerifierKey.For(stored.SingleOrDefault() ?? origin, key.Public));
    }

    public string Sign(Frontier tree) => new Checkpoint(VerifierKey.Name, tree.Size, tree.Root()).Sign(Opened.Key);

    public async Task<SignedCheckpoint> LatestAsync(CancellationToken cancellation)
    {
        var stored = await database.Ledger.QueryAsync("select note, last_sequence from audit.checkpoint", [], row => (Note: row.GetString(0), Last: row.GetInt64(1)), cancellation);
        try
        {
            return stored is [var (note, last)] ? new(Checkpoint.Open(note, VerifierKey), note, last) : throw new FormatException();
        }
        catch (FormatException)
        {
            throw new StorageException("The audit log's checkpoint is gone, or is not one that it signed.");
        }
    }

    /// <summary>A checkpoint over every event committed before the call.</summary>
    /// <exception cref="LogBehindException">None came within half a minute.</exception>
    public async Task<SignedCheckpoint> CaughtUpAsync(CancellationToken cancellation)
    {
        var newest = (await database.Ledger.QueryAsync("select coalesce(max(seq_id), 0) from issuant.mt_events", [], row => row.GetInt64(0), cancellation))[0];
        for (var poll = 0; ; poll++)
        {
            var latest = await LatestAsync(cancellation);
            if (latest.LastSequence >= newest)
                return latest;
            if (poll == Polls)
                throw new LogBehindException(latest.LastSequence, newest);
            await Task.Delay(Poll, cancellation);
        }
    }

    public void Dispose() => _opened?.Key.Dispose();
}

internal sealed class LogBehindException(long logged, long newest) : Exception(string.Create(
    CultureInfo.InvariantCulture,
    $"The audit log has reached event {logged}, but not those after it, up to event {newest}. If this lasts, a transaction is stuck or one of them was put there behind the service's back."));
