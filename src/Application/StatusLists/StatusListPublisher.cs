using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Application.Ledgers;
using Issuant.Application.Signing;
using Issuant.Application.Storage;
using Issuant.Formats.Jose;
using Issuant.Formats.StatusLists;

namespace Issuant.Application.StatusLists;

/// <param name="Edition">The same on every node, though each makes its own signature.</param>
internal sealed record PublishedList(byte[] Token, string Edition);

/// <summary>
/// Signs a list once for each change and once an hour, on demand. Every fetch asks the database for the list's
/// stamp, so a change made on another node shows at once.
/// </summary>
internal sealed class StatusListPublisher
{
    public const int TtlSeconds = 60;
    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(1);

    private readonly Database _database;
    private readonly DossierReader _reader;
    private readonly Signers _signers;
    private readonly PublicUrls _urls;
    private readonly TimeProvider _clock;
    private readonly Batcher<Guid, Guid?> _stamps;
    private readonly ConcurrentDictionary<(Guid, string?), Edition> _editions = new();

    public StatusListPublisher(Database database, DossierReader reader, Signers signers, PublicUrls urls, TimeProvider clock) =>
        (_database, _reader, _signers, _urls, _clock, _stamps) = (database, reader, signers, urls, clock, new(1000, ReadStampsAsync));

    /// <param name="purpose">Of a W3C bitstring; null for the Token Status List.</param>
    public async Task<PublishedList?> GetAsync(Guid listId, string? purpose = null)
    {
        if (await _stamps.SubmitAsync(listId) is not { } stamp)
            return null;

        var hour = Hour(_clock.GetUtcNow());
        Edition Fresh() => new(stamp, hour, new(() => SignAsync(listId, purpose)));
        bool Serves(Edition edition) => edition.Stamp == stamp && edition.Hour == hour && !edition.List.Value.IsFaulted;

        var current = _editions.TryGetValue((listId, purpose), out var cached) && Serves(cached)
            ? cached
            : _editions.AddOrUpdate((listId, purpose), _ => Fresh(), (_, known) => Serves(known) ? known : Fresh());
        return await current.List.Value;
    }

    private async Task<PublishedList> SignAsync(Guid listId, string? purpose)
    {
        var (bits, stamp, keyId) = (await _database.Ledger.QueryAsync(
            "select bits, stamp, (data ->> 'keyId')::uuid from issuant.status_bits join issuant.mt_doc_status_list on id = list_id where list_id = $1",
            [listId], row => (StatusBits.From((byte[])row[0]), row.GetGuid(1), row.GetGuid(2)), CancellationToken.None)).Single();
        var signer = await _signers.GetAsync((await _reader.CatalogueAsync()).Key(keyId), CancellationToken.None);

        var now = _clock.GetUtcNow();
        var issuedAt = now.AddMinutes(-1).ToUnixTimeSeconds() / 60 * 60;
        var (url, expiresAt) = (_urls.StatusList(listId), issuedAt + (long)Lifetime.TotalSeconds);
        var token = purpose is not null
            ? Jwt.Sign(signer.Key, signer.Header("vc+jwt"), BitstringLists.Credential(_urls.Did, $"{url}/{purpose}", purpose, bits, issuedAt, expiresAt))
            : Jwt.Sign(signer.Key, signer.Header("statuslist+jwt"), new JsonObject
            {
                ["iss"] = _urls.Did,
                ["sub"] = url,
                ["iat"] = issuedAt,
                ["exp"] = expiresAt,
                ["ttl"] = TtlSeconds,
                ["status_list"] = new JsonObject { ["bits"] = 2, ["lst"] = bits.Encode() },
            });

        return new(Encoding.ASCII.GetBytes(token), $"{stamp:N}-{Hour(now)}");
    }

    private async Task ReadStampsAsync(IReadOnlyList<Waiting<Guid, Guid?>> batch)
    {
        var stamps = (await _database.Ledger.QueryAsync(
            "select list_id, stamp from issuant.status_bits where list_id = any($1)",
            [batch.Select(waiting => waiting.Input).Distinct().ToArray()], row => (row.GetGuid(0), (Guid?)row.GetGuid(1)), CancellationToken.None)).ToDictionary();
        foreach (var waiting in batch)
            waiting.SetResult(stamps.GetValueOrDefault(waiting.Input));
    }

    private static long Hour(DateTimeOffset now) => now.ToUnixTimeSeconds() / 3600;

    private sealed record Edition(Guid Stamp, long Hour, Lazy<Task<PublishedList>> List);
}
