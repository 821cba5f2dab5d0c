using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Marten;

namespace Issuant.Projections.Wallets;

internal sealed record Scope(Guid? PersonId = null, Guid? RecordId = null, string? Type = null);

/// <summary>What people were offered and hold. States are worked out against the clock, so nothing waits for a job to expire it.</summary>
internal static class WalletView
{
    public static IQueryable<RegistryRecord> Records(this IQuerySession session, Scope scope, string? model)
    {
        IQueryable<RegistryRecord> records = session.Query<RegistryRecord>();
        if (scope.PersonId is { } person)
            records = records.Where(record => record.PersonId == person);
        if (scope.RecordId is { } id)
            records = records.Where(record => record.Id == id);
        return model is null ? records : records.Where(record => record.Model == model);
    }

    public static async Task<Dictionary<Guid, int>> LiveCredentialsByKeyAsync(this IQuerySession session, DateTimeOffset now, CancellationToken cancellation) =>
        (await session.AdvancedSql.QueryAsync<Guid, int>(
            """
            select row((data #>> '{issuance,keyId}')::uuid), row(count(*)::int) from issuant.mt_doc_credential
            where data #>> '{revocation,recorded}' <> 'Revoked' and (data #>> '{issuance,expiresAt}')::timestamptz > ?
            group by data #>> '{issuance,keyId}'
            """, cancellation, now)).ToDictionary();

    public static IQueryable<Offer> Offers(this IQuerySession session, Scope scope, OfferState? state, DateTimeOffset now)
    {
        IQueryable<Offer> offers = session.Query<Offer>();
        if (scope.PersonId is { } person)
            offers = offers.Where(offer => offer.Basis.PersonId == person);
        if (scope.RecordId is { } record)
            offers = offers.Where(offer => offer.Basis.RecordId == record);
        if (scope.Type is { } type)
            offers = offers.Where(offer => offer.Basis.Type == type);

        return state switch
        {
            null => offers,
            OfferState.Pending => offers.Where(offer => offer.Recorded == OfferState.Pending && offer.ExpiresAt > now),
            OfferState.Expired => offers.Where(offer => offer.Recorded == OfferState.Expired || (offer.Recorded == OfferState.Pending && offer.ExpiresAt <= now)),
            { } recorded => offers.Where(offer => offer.Recorded == recorded),
        };
    }

    public static IQueryable<Credential> Credentials(this IQuerySession session, Scope scope, CredentialState? state, DateTimeOffset now)
    {
        IQueryable<Credential> credentials = session.Query<Credential>();
        if (scope.PersonId is { } person)
            credentials = credentials.Where(credential => credential.Issuance.Basis.PersonId == person);
        if (scope.RecordId is { } record)
            credentials = credentials.Where(credential => credential.Issuance.Basis.RecordId == record);
        if (scope.Type is { } type)
            credentials = credentials.Where(credential => credential.Issuance.Basis.Type == type);

        return state switch
        {
            null => credentials,
            CredentialState.Revoked => credentials.Where(credential => credential.Revocation.Recorded == CredentialState.Revoked),
            CredentialState.Expired => credentials.Where(credential => credential.Revocation.Recorded != CredentialState.Revoked && credential.Issuance.ExpiresAt <= now),
            { } recorded => credentials.Where(credential => credential.Revocation.Recorded == recorded && credential.Issuance.ExpiresAt > now),
        };
    }
}
