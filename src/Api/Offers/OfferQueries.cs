using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.GraphQL;
using Issuant.Domain.Offers;
using Issuant.Projections.Wallets;

namespace Issuant.Api.Offers;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class OfferQueries
{
    [OperatorsAndAuditors]
    [GraphQLDescription("One offer.")]
    public static async Task<OfferNode?> GetOfferAsync(
        [GraphQLDescription("The offer's id."), GraphQLType<NonNullType<IdType>>] string id, OfferLoader offers, CancellationToken cancellation) =>
        await offers.LoadAsync(Ids.Parse(id), cancellation) is { } offer ? new(offer) : null;

    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("Offers, newest first.")]
    public static async Task<Connection<OfferNode>> GetOffersAsync(
        IResolverContext context,
        [GraphQLDescription(ScopeFilter.StateHelp)] OfferState? state,
        [GraphQLDescription(ScopeFilter.TypeHelp)] string? credentialType,
        [GraphQLDescription(ScopeFilter.SubjectHelp)] string? subjectId,
        [GraphQLDescription(ScopeFilter.RecordHelp)] string? recordKey,
        [GraphQLDescription(ScopeFilter.PseudonymHelp), GraphQLType<IdType>] string? pseudonym) =>
        await PageAsync(context, await context.ScopeAsync(credentialType, subjectId, recordKey, pseudonym), state);

    internal static Task<Connection<OfferNode>> PageAsync(IResolverContext context, Scope scope, OfferState? state) =>
        context.PageAsync((session, now) => session.Offers(scope, state, now), offer => offer.Id, offer => new OfferNode(offer));
}
