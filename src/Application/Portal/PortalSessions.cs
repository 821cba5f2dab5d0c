using System.Buffers.Text;
using System.Security.Cryptography;
using Issuant.Application.People;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Domain.Offers;

namespace Issuant.Application.Portal;

internal enum SignInWay
{
    Code,
    Provider,
    Link,
}

internal sealed record PortalSession(Guid Id, Person Person, SignInWay Way)
{
    /// <summary>The sign-in code may have come by the PIN's channel, and one channel must not give both halves.</summary>
    public bool MayTake(Offer offer) => !(offer.NeedsPin && Way is SignInWay.Code);
}

/// <summary>
/// Sessions, and the single-use links that start one. Each is a random token with a row under its keyed hash, so it
/// works on any node, cannot be read from the database, and goes with its person.
/// </summary>
internal sealed class PortalSessions(Database database, ServiceKeys keys, TimeProvider clock)
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(20);
    public static readonly TimeSpan LinkLifetime = TimeSpan.FromMinutes(10);

    /// <summary>The token for a cookie, or null if nobody has this id.</summary>
    public Task<string?> StartAsync(string registryId, SignInWay way, CancellationToken cancellation) =>
        StartFromAsync("select id as person_id from vault.people where lookup = $4 for key share", [keys.PersonLookup(registryId.Trim())], way, cancellation);

    /// <summary>Spends the link.</summary>
    public Task<string?> StartByLinkAsync(string link, CancellationToken cancellation) =>
        StartFromAsync("delete from vault.portal_links where id = $4 and expires_at > $5 returning person_id", [Hash(link), clock.GetUtcNow()], SignInWay.Link, cancellation);

    /// <summary>One statement spends what proves the person and starts the session, so that a lost-phone report ends one or the other.</summary>
    /// <param name="proof">SQL that yields a <c>person_id</c>. Its parameters start at <c>$4</c>.</param>
    public async Task<string?> StartFromAsync(string proof, object[] values, SignInWay way, CancellationToken cancellation)
    {
        var token = NewToken();
        var started = await database.Shared.ExecuteAsync(
            $"with proof as ({proof}) insert into vault.portal_sessions select $1, person_id, $2, $3 from proof where person_id is not null",
            [Hash(token), way.ToString(), clock.GetUtcNow() + Lifetime, .. values], cancellation);
        return started > 0 ? token : null;
    }

    public async Task<PortalSession?> FindAsync(string token, CancellationToken cancellation) =>
        (await database.Shared.QueryAsync(
            $"select s.id, s.way, {PersonRow.Columns("p")} from vault.portal_sessions s join vault.people p on p.id = s.person_id where s.id = $1 and s.expires_at > $2",
            [Hash(token), clock.GetUtcNow()],
            row => new PortalSession(row.GetGuid(0), PersonRow.Read(row, 2)!.Unwrap(keys), Enum.Parse<SignInWay>(row.GetString(1))), cancellation)).SingleOrDefault();

    public Task EndAsync(Guid id, CancellationToken cancellation) =>
        database.Shared.ExecuteAsync("delete from vault.portal_sessions where id = $1", [id], cancellation);

    /// <summary>Ends the person's codes and links, and then every session but one.</summary>
    public async Task EndOthersAsync(Guid personId, Guid kept, CancellationToken cancellation)
    {
        await database.Shared.ExecuteAsync("update vault.sign_in_codes set code = null where person_id = $1", [personId], cancellation);
        await database.Shared.ExecuteAsync("delete from vault.portal_links where person_id = $1", [personId], cancellation);
        await database.Shared.ExecuteAsync("delete from vault.portal_sessions where person_id = $1 and id <> $2", [personId, kept], cancellation);
    }

    /// <summary>Null if nobody has this id.</summary>
    public async Task<(string Link, DateTimeOffset ExpiresAt)?> NewLinkAsync(string registryId, CancellationToken cancellation)
    {
        var (link, expiresAt) = (NewToken(), clock.GetUtcNow() + LinkLifetime);
        var made = await database.Shared.ExecuteAsync(
            "insert into vault.portal_links select $1, id, $2 from vault.people where lookup = $3 for key share",
            [Hash(link), expiresAt, keys.PersonLookup(registryId.Trim())], cancellation);
        return made > 0 ? (link, expiresAt) : null;
    }

    public async Task<bool> IsOpenLinkAsync(string link, CancellationToken cancellation) =>
        await database.Shared.QueryAsync("select from vault.portal_links where id = $1 and expires_at > $2", [Hash(link), clock.GetUtcNow()], _ => true, cancellation) is [_];

    private static string NewToken() => Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(24));

    private Guid Hash(string token) => keys.Tokens.MacAsId($"portal\0{token}");
}
