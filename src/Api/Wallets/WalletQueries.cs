using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.GraphQL;
using Issuant.Api.History;
using Issuant.Api.Issuances;
using Issuant.Api.Offers;
using Issuant.Api.Records;
using Issuant.Application;
using Issuant.Application.History;
using Issuant.Application.Issuances;
using Issuant.Application.People;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Projections.Wallets;

namespace Issuant.Api.Wallets;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class WalletQueries
{
    [Operators]
    [GraphQLDescription("What one person was offered and holds.")]
    public static async Task<WalletNode?> GetWalletAsync(
        [GraphQLDescription("The registry's id of the person.")] string subjectId, [GraphQLDescription(AsOf.Help)] DateTimeOffset? asOf,
        PeopleDirectory people, [Service] Past past, CancellationToken cancellation) =>
        await people.FindAsync(subjectId, cancellation) is { } person && (asOf is null || await past.KnewPersonAsync(person.Id, asOf, cancellation)) ? new(person.Id, asOf, person) : null;

    [Operators]
    [UsePaging]
    [GraphQLDescription("The people with exactly this registry id, phone number or email address; at most 500.")]
    public static async Task<IEnumerable<WalletNode>> GetPeopleAsync(
        [GraphQLDescription("An id, a number or an address.")] string search, PeopleDirectory people, CancellationToken cancellation) =>
        (await people.SearchAsync(search, cancellation)).Select(person => new WalletNode(person.Id, null, person));

    [OperatorsAndAuditors]
    [GraphQLDescription("The same as wallet, for those who have no registry id. It outlasts an erasure.")]
    public static async Task<WalletNode?> GetWalletByPseudonymAsync(
        [GraphQLDescription(ScopeFilter.PseudonymHelp), GraphQLType<NonNullType<IdType>>] string pseudonym, [GraphQLDescription(AsOf.Help)] DateTimeOffset? asOf,
        [Service] Past past, CancellationToken cancellation) =>
        await past.KnewPersonAsync(Ids.Parse(pseudonym), asOf, cancellation) ? new(Ids.Parse(pseudonym), asOf) : null;
}

[OperatorsAndAuditors]
[GraphQLName("Wallet")]
[GraphQLDescription("What one person was offered and holds.")]
internal sealed class WalletNode(Guid personId, DateTimeOffset? asOf, Person? person = null)
{
    [GraphQLDescription("A stable name for the person that says nothing about them.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Pseudonym => personId.ToString();

    [Operators]
    [GraphQLDescription("The wallet DID on file today, or else the did:web that this issuer keeps for the person.")]
    public async Task<string> GetDidAsync(PersonLoader people, PublicUrls urls, CancellationToken cancellation) =>
        (person ?? await people.LoadAsync(personId, cancellation) ?? throw Connections.Refuse("ERASED", "The person was erased, and has no DID.")).HolderOnFile(urls).Did;

    [Operators]
    [GraphQLDescription("The registry's id of the person.")]
    public Task<string?> GetSubjectIdAsync(PersonLoader people, CancellationToken cancellation) => OnFileAsync("id", people, cancellation);

    [Operators]
    [GraphQLDescription("Their name on file today.")]
    public Task<string?> GetNameAsync(PersonLoader people, CancellationToken cancellation) => OnFileAsync("name", people, cancellation);

    [UsePaging]
    [GraphQLDescription("Their records as they are today, newest first.")]
    public Task<Connection<RecordNode>> GetRecordsAsync(IResolverContext context) =>
        context.PageAsync((session, _) => session.Records(new(personId), null), record => record.Id, record => new RecordNode(record));

    [UsePaging]
    [GraphQLDescription("Their credentials, newest first.")]
    public Task<Connection<CredentialNode>> GetCredentialsAsync(IResolverContext context, [GraphQLDescription(ScopeFilter.StateHelp)] CredentialState? state) =>
        CredentialQueries.PageAsync(context, new(personId), state, asOf);

    [UsePaging]
    [GraphQLDescription("Their offers, newest first.")]
    public Task<Connection<OfferNode>> GetOffersAsync(IResolverContext context, [GraphQLDescription(ScopeFilter.StateHelp)] OfferState? state) =>
        OfferQueries.PageAsync(context, new(personId), state, asOf);

    private async Task<string?> OnFileAsync(string field, PersonLoader people, CancellationToken cancellation) =>
        (person ?? await people.LoadAsync(personId, cancellation))?.Profile()[field]?.ToString();
}
