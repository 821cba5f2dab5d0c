using System.Text.Json;
using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.GraphQL;
using Issuant.Api.History;
using Issuant.Api.Issuances;
using Issuant.Api.Offers;
using Issuant.Application.Catalogues;
using Issuant.Application.History;
using Issuant.Application.Records;
using Issuant.Domain.Records;
using Issuant.Projections.Wallets;

namespace Issuant.Api.Records;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class RecordQueries
{
    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("The registry's records as stored, newest first.")]
    public static async Task<Connection<RecordNode>> GetRecordsAsync(
        IResolverContext context,
        [GraphQLDescription("A source model's name.")] string? model,
        [GraphQLDescription(ScopeFilter.SubjectHelp)] string? subjectId,
        [GraphQLDescription("The registry's key of the record; needs model. For operators only.")] string? recordKey,
        [GraphQLDescription(ScopeFilter.PseudonymHelp), GraphQLType<IdType>] string? pseudonym)
    {
        if (model is null ? recordKey is not null : model.Contains('\0'))
            throw Connections.Refuse("INVALID_INPUT", "Give a model's name in model.");

        model = model is null ? null : context.Service<CatalogueCache>().Latest.Resolve(model);
        var scope = await context.PersonAndRecordAsync(model, subjectId, recordKey, pseudonym);
        return await context.PageAsync((session, _) => session.Records(scope, model), record => record.Id, record => new RecordNode(record));
    }

    [OperatorsAndAuditors]
    [GraphQLDescription("One record.")]
    public static async Task<RecordNode?> GetRecordAsync(
        [GraphQLDescription("The record's id here, not the registry's key."), GraphQLType<NonNullType<IdType>>] string id,
        [GraphQLDescription(AsOf.Help)] DateTimeOffset? asOf, RecordLoader records, [Service] Past past, CancellationToken cancellation) =>
        (asOf is { } time ? (await past.RecordsAsync([Ids.Parse(id)], time, cancellation)).Values.SingleOrDefault() : await records.LoadAsync(Ids.Parse(id), cancellation)) is { } record
            ? new(record, asOf)
            : null;
}

[OperatorsAndAuditors]
[GraphQLName("Record")]
[GraphQLDescription("One of the registry's records.")]
internal sealed class RecordNode(RegistryRecord record, DateTimeOffset? asOf = null)
{
    [GraphQLDescription("Names it here, and says nothing of its key.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Id => record.Id.ToString();

    [GraphQLDescription("Its source model.")]
    public string Model => record.Model;

    [GraphQLDescription("Counts its changes, from 1.")]
    public int Version => record.Version;

    [GraphQLDescription("When this version was stored.")]
    public DateTimeOffset StoredAt => record.Stored.At;

    [GraphQLDescription("Whether the registry deleted it, or gave its key to another person.")]
    public bool Withdrawn => record.Withdrawn;

    [GraphQLDescription("A stable name for the person that says nothing about them.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Pseudonym => record.PersonId.ToString();

    [GraphQLDescription("Whether only an operator may offer this type for it.")]
    public bool IsHeld([GraphQLDescription(ScopeFilter.TypeHelp)] string credentialType) => record.HeldTypes.Contains(credentialType);

    [GraphQLDescription("When its next offer is to be made, if a credential of it would not be valid before then.")]
    public DateTimeOffset? OfferDueAt => record.DueAt;

    [GraphQLDescription("The types whose offers the connector withholds until an operator allows them.")]
    [HotChocolate.CostAnalysis.Types.ListSize(AssumedSize = 1)]
    public IReadOnlyList<string> WithheldTypes => record.WithheldTypes ?? [];

    [Operators]
    [GraphQLDescription("The registry's key.")]
    public async Task<string?> GetKeyAsync(PersonLoader people, CancellationToken cancellation) => (await OpenAsync(people, cancellation))?.Key;

    [Operators]
    [GraphQLDescription("Its fields, as a mapping sees them.")]
    public async Task<JsonElement?> GetFieldsAsync(PersonLoader people, CancellationToken cancellation) =>
        await OpenAsync(people, cancellation) is { } content ? JsonSerializer.SerializeToElement(content.Fields) : null;

    [UsePaging]
    [GraphQLDescription("Its credentials, newest first.")]
    public Task<Connection<CredentialNode>> GetCredentialsAsync(IResolverContext context) => CredentialQueries.PageAsync(context, new(RecordId: record.Id), null, asOf);

    [UsePaging]
    [GraphQLDescription("Its offers, newest first.")]
    public Task<Connection<OfferNode>> GetOffersAsync(IResolverContext context) => OfferQueries.PageAsync(context, new(RecordId: record.Id), null, asOf);

    [UsePaging(IncludeTotalCount = false)]
    [GraphQLDescription("Its events, with those of its offers and credentials, oldest first.")]
    public Task<Connection<EventNode>> GetHistoryAsync(IResolverContext context) => HistoryQueries.PageAsync(context, new() { RecordId = record.Id, To = asOf });

    private async Task<RecordContent?> OpenAsync(PersonLoader people, CancellationToken cancellation) =>
        await people.LoadAsync(record.PersonId, cancellation) is { } owner ? RecordContent.Open(record, owner) : null;
}
