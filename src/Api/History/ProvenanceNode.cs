using System.Text.Json;
using HotChocolate.Resolvers;
using Issuant.Api.GraphQL;
using Issuant.Api.Offers;
using Issuant.Api.Signing;
using Issuant.Api.Types;
using Issuant.Application.Ledgers;
using Issuant.Application.Records;
using Issuant.Domain.Issuances;
using Issuant.Domain.Records;

namespace Issuant.Api.History;

[OperatorsAndAuditors]
[GraphQLName("Provenance")]
[GraphQLDescription("What a credential was made from, and on whose authority.")]
internal sealed class ProvenanceNode(Issuance issuance, DateTimeOffset? asOf)
{
    [GraphQLDescription("The record that it was made from.")]
    [GraphQLType<NonNullType<IdType>>]
    public string RecordId => issuance.Basis.RecordId.ToString();

    [GraphQLDescription("The version of the record that gave its claims.")]
    public int RecordVersion => issuance.Basis.RecordVersion;

    [GraphQLDescription("Who had it signed: wallet, or whoever ordered it directly. An offer's createdBy says who invited the wallet.")]
    public string Actor => issuance.Issued.By;

    [GraphQLDescription("When that version of the record was stored.")]
    public async Task<DateTimeOffset> GetRecordStoredAtAsync(RecordVersionLoader versions, CancellationToken cancellation) => (await RecordAsync(versions, cancellation)).Stored.At;

    [GraphQLDescription("Who sent that version of the record.")]
    public async Task<string> GetRecordStoredByAsync(RecordVersionLoader versions, CancellationToken cancellation) => (await RecordAsync(versions, cancellation)).Stored.By;

    [Operators]
    [GraphQLDescription("The record's fields at that version. Null once the person is erased.")]
    public async Task<JsonElement?> GetRecordFieldsAsync(RecordVersionLoader versions, PersonLoader people, CancellationToken cancellation) =>
        await people.LoadAsync(issuance.Basis.PersonId, cancellation) is { } owner
            ? JsonSerializer.SerializeToElement(RecordContent.Open(await RecordAsync(versions, cancellation), owner).Fields)
            : null;

    [GraphQLDescription("The definition that it was issued under.")]
    public async Task<TypeVersionNode> GetTypeVersionAsync([Service] DossierReader reader) =>
        new((await reader.CatalogueAsync()).Types[issuance.Basis.Type].Version(issuance.Basis.TypeVersion));

    [GraphQLDescription("The key that signed it, as that key stands today.")]
    public async Task<SigningKeyNode> GetSigningKeyAsync([Service] DossierReader reader) => new((await reader.CatalogueAsync()).Key(issuance.KeyId));

    [GraphQLDescription("The offer that it came of. Null where it was ordered directly.")]
    public Task<OfferNode?> GetOfferAsync(IResolverContext context) => OfferQueries.FindAsync(context, issuance.OfferId, asOf);

    private Task<RegistryRecord> RecordAsync(RecordVersionLoader versions, CancellationToken cancellation) =>
        versions.LoadRequiredAsync((issuance.Basis.RecordId, issuance.Basis.RecordVersion), cancellation);
}
