using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Connectors.Stores;
using Issuant.Application.Issuances;
using Issuant.Application.People;
using Issuant.Application.Records;
using Issuant.Domain;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;
using Issuant.Projections.Wallets;
using Marten;

namespace Issuant.Application.History;

/// <summary>All that is held about one person, opened. Links and PINs are not stored, so it holds nothing that redeems.</summary>
internal sealed class SubjectAccess(
    IDocumentStore store, HistoryReader history, Past past, RowStore rows, PublicUrls urls, TimeProvider clock)
{
    public const string Format = "issuant-subject-access/1";

    public async Task<JsonElement> ExportAsync(Person person, CancellationToken cancellation)
    {
        var (scope, now) = (new Scope(person.Id), clock.GetUtcNow());
        await using var session = store.QuerySession();
        var records = await session.Records(scope, null).OrderBy(record => record.Id).ToListAsync(cancellation);
        var offers = await session.Offers(scope, null, now).OrderBy(offer => offer.Id).ToListAsync(cancellation);
        var credentials = await session.Credentials(scope, null, now).OrderBy(credential => credential.Id).ToListAsync(cancellation);
        var versions = (await past.RecordVersionsAsync(records.Select(record => record.Id), cancellation)).Values.ToLookup(version => version.Id);
        var events = await history.AllAsync(new() { PersonId = person.Id }, cancellation).ToListAsync(cancellation);
        var profile = person.Profile();
        var registryRows = await rows.OfPeopleAsync([$"{profile["id"]}"], cancellation);

        return JsonSerializer.SerializeToElement(
            new
            {
                Format,
                ExportedAt = now,
                Pseudonym = person.Id,
                person.HolderOnFile(urls).Did,
                Profile = profile,
                Records = records.Select(record => Describe(record, versions[record.Id], person)),
                RegistryRows = registryRows.Select(row => new { row.Model, row.Id, row.State, row.Problem }),
                Offers = offers.Select(offer => Describe(offer, now)),
                Credentials = credentials.Select(credential => Describe(credential, person, now)),
                Events = events.Select(stored => Describe(stored, person)),
            },
            StoredJson.Options);
    }

    private static JsonNode Describe(RegistryRecord record, IEnumerable<RegistryRecord> versions, Person person) => Json(new
    {
        record.Id,
        record.Model,
        RecordContent.Open(record, person).Key,
        record.Withdrawn,
        record.HeldTypes,
        Versions = versions.OrderBy(stored => stored.Version).Select(stored =>
            new { stored.Version, StoredAt = stored.Stored.At, StoredBy = stored.Stored.By, RecordContent.Open(stored, person).Fields }),
    });

    private static JsonNode Describe(Offer offer, DateTimeOffset now) => Json(new
    {
        offer.Id,
        CredentialType = offer.Basis.Type,
        offer.Basis.RecordId,
        offer.Basis.RecordVersion,
        State = offer.StateAt(now),
        Cause = offer.CancelledFor,
        CreatedAt = offer.Created.At,
        offer.ExpiresAt,
        offer.CredentialId,
    });

    private static JsonNode Describe(Credential credential, Person person, DateTimeOffset now) => Json(new
    {
        credential.Id,
        CredentialType = credential.Issuance.Basis.Type,
        credential.Issuance.Basis.RecordId,
        credential.Issuance.Basis.RecordVersion,
        State = credential.StateAt(now),
        Cause = credential.Revocation.RevokedFor,
        IssuedAt = credential.Issuance.Issued.At,
        credential.Issuance.ExpiresAt,
        Claims = CredentialSigner.OpenClaims(credential, person),
        Copies = credential.Issuance.Copies.Select(copy =>
            new { copy.Digest, HolderKey = copy.HolderKey is null ? null : person.OpenJson(copy.HolderKey, $"holder/{credential.Id}/{copy.Digest}") }),
    });

    private static JsonNode Describe(PastEvent stored, Person person) => Json(new
    {
        stored.Sequence,
        stored.Kind,
        stored.Happened.Stamp.At,
        Actor = stored.Happened.Stamp.By,
        Details = stored.Details(),
        Reason = stored.Happened is RevocationEvent { Reason: { } reason } change ? person.OpenReason(reason, change.CredentialId, change.Stamp) : null,
    });

    private static JsonNode Json<T>(T value) => JsonSerializer.SerializeToNode(value, StoredJson.Options)!;
}
