using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.GraphQL;
using Issuant.Api.Issuances;
using Issuant.Api.Offers;
using Issuant.Application;
using Issuant.Application.Issuances;
using Issuant.Application.People;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;

namespace Issuant.Api.Wallets;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class WalletQueries
{
    [Operators]
    [GraphQLDescription("What one person was offered and holds.")]
    public static async Task<WalletNode?> GetWalletAsync(
        [GraphQLDescription("The registry's id of the person.")] string subjectId, PeopleDirectory people, CancellationToken cancellation) =>
        await people.FindAsync(subjectId, cancellation) is { } person ? new(person) : null;
}

[Operators]
[GraphQLName("Wallet")]
[GraphQLDescription("What one person was offered and holds.")]
internal sealed class WalletNode(Person person)
{
    [GraphQLDescription("A stable name for the person that says nothing about them.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Pseudonym => person.Id.ToString();

    [GraphQLDescription("The wallet DID on file, or else the did:web that this issuer keeps for the person.")]
    public string GetDid(PublicUrls urls) => person.HolderOnFile(urls).Did;

    [UsePaging]
    [GraphQLDescription("Their credentials, newest first.")]
    public Task<Connection<CredentialNode>> GetCredentialsAsync(IResolverContext context, [GraphQLDescription(ScopeFilter.StateHelp)] CredentialState? state) =>
        CredentialQueries.PageAsync(context, new(person.Id), state);

    [UsePaging]
    [GraphQLDescription("Their offers, newest first.")]
    public Task<Connection<OfferNode>> GetOffersAsync(IResolverContext context, [GraphQLDescription(ScopeFilter.StateHelp)] OfferState? state) =>
        OfferQueries.PageAsync(context, new(person.Id), state);
}
