using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.StatusLists;
using Issuant.Projections.Wallets;
using Marten;
using Marten.Linq.MatchesSql;

namespace Issuant.Projections.History;

/// <summary>Picks out what existed at a time, and in what state. It gives today's documents: only a replay shows them as they were.</summary>
internal static class PastViews
{
    public static IQueryable<Credential> CredentialsAt(this IQuerySession session, Scope scope, CredentialState? state, DateTimeOffset asOf)
    {
        var (at, bound) = (asOf.ToUniversalTime(), FirstIdAfter(asOf));
        var existing = session.Credentials(scope, null, at)
            .Where(credential => credential.MatchesSql("d.id < ? and (d.data #>> '{issuance,issued,at}')::timestamptz <= ?", bound, at));
        if (state?.ToString() is not { } wanted)
            return existing;

        var last = LastEvent("(d.data #>> '{issuance,revocationId}')::uuid", "'credential_suspended', 'credential_reinstated', 'credential_revoked'");
        var sql = $$"""
            (select case when kind = 'credential_revoked' then 'Revoked'
                         when (d.data #>> '{issuance,expiresAt}')::timestamptz <= ? then 'Expired'
                         when kind = 'credential_suspended' then 'Suspended' else 'Valid' end
             from (select case when d.data #> '{revocation,changed}' is not null then {{last}} end as kind offset 0) latest) = ?
            """;
        return existing.Where(credential => credential.MatchesSql(sql, at, at, wanted));
    }

    public static IQueryable<Offer> OffersAt(this IQuerySession session, Scope scope, OfferState? state, DateTimeOffset asOf)
    {
        var (at, bound) = (asOf.ToUniversalTime(), FirstIdAfter(asOf));
        var existing = session.Offers(scope, null, at).Where(offer => offer.MatchesSql("d.id < ? and (d.data #>> '{created,at}')::timestamptz <= ?", bound, at));
        if (state?.ToString() is not { } wanted)
            return existing;

        var sql = $"""
            (case {LastEvent("d.id", "'offer_redeemed', 'offer_locked', 'offer_lapsed', 'offer_cancelled'")}
               when 'offer_redeemed' then 'Redeemed' when 'offer_locked' then 'Locked' when 'offer_lapsed' then 'Expired' when 'offer_cancelled' then 'Cancelled'
               else case when (d.data ->> 'expiresAt')::timestamptz <= ? then 'Expired' else 'Pending' end end) = ?
            """;
        return existing.Where(offer => offer.MatchesSql(sql, at, at, wanted));
    }

    public static IQueryable<StatusList> StatusListsAt(this IQuerySession session, DateTimeOffset asOf)
    {
        var at = asOf.ToUniversalTime();
        return session.Query<StatusList>().Where(list => list.MatchesSql("(d.data #>> '{opened,at}')::timestamptz <= ?", at));
    }

    // As in a replay, a stream stops at its first event stamped after the time.
    private static string LastEvent(string stream, string kinds) => $$"""
        (select e.type from issuant.mt_events e where e.stream_id = {{stream}} and e.type in ({{kinds}}) and not exists (
           select from issuant.mt_events later
           where later.stream_id = e.stream_id and later.version <= e.version and (later.data #>> '{stamp,at}')::timestamptz > ?)
         order by e.version desc limit 1)
        """;

    // Ids begin with their stamp's millisecond, so the primary key skips all that came later.
    private static Guid FirstIdAfter(DateTimeOffset time) => Guid.ParseExact($"{Math.Max(time.ToUnixTimeMilliseconds() + 1, 0):x12}".PadRight(32, '0'), "N");
}
