using System.Runtime.CompilerServices;
using System.Text;
using Issuant.Application.Ledgers;
using Issuant.Application.Signing;
using Issuant.Application.StatusLists;
using Issuant.Application.Storage;
using Issuant.Domain.Catalogues;
using Issuant.Formats.Verification;

namespace Issuant.Application.Verification;

/// <summary>This issuer, to its own verifier. Each call asks the database whether the keys or the list have changed.</summary>
internal sealed class OwnIssuer(DossierReader reader, Signers signers, StatusListPublisher publisher, Database database, PublicUrls urls, TimeProvider clock) : ITrust, ITrustedIssuer
{
    private readonly ConditionalWeakTable<Catalogue, IssuerKeys> _keys = [];
    private readonly ConditionalWeakTable<PublishedList, SignedStatusList> _lists = [];

    public bool AlwaysGivesStatus => true;

    public ITrustedIssuer? Find(string id) => id == urls.Did ? this : null;

    public async ValueTask<IssuerKeys> KeysAsync() =>
        _keys.GetValue(await reader.CatalogueAsync(), catalogue => new(urls.Did, [.. catalogue.SigningKeys.Select(Described)]));

    public async ValueTask<SignedStatusList> StatusListAsync(string uri, IssuerKeys keys) =>
        Guid.TryParseExact(uri.AsSpan(uri.LastIndexOf('/') + 1), "N", out var id) && uri == urls.StatusList(id) && await publisher.GetAsync(id) is { } published
            ? _lists.GetValue(published, unread => SignedStatusList.Read(Encoding.ASCII.GetString(unread.Token), uri, keys))
            : throw new RejectedException(Rejection.StatusUnavailable, "This issuer has no such status list.");

    public async Task<Bundle> BundleAsync(CancellationToken cancellation)
    {
        // The time first and the keys last, so that nothing in the bundle is older than it says.
        var (savedAt, lists) = (clock.GetUtcNow(), new Dictionary<string, string>());
        foreach (var id in await database.Shared.QueryAsync("select list_id from issuant.status_bits order by list_id", [], row => row.GetGuid(0), cancellation))
        {
            if (await publisher.GetAsync(id) is { } published)
                lists[urls.StatusList(id)] = Encoding.ASCII.GetString(published.Token);
        }
        return new(savedAt, await KeysAsync(), lists);
    }

    private IssuerKey Described(SigningKey key)
    {
        var jwk = Signers.PublicHalf(key);
        return new(signers.Kid(jwk), jwk, key.Compromised is not null);
    }
}
