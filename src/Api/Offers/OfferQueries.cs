using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.GraphQL;
using Issuant.Api.History;
using Issuant.Application.History;
using Issuant.Domain.Offers;
using Issuant.Projections.History;
using Issuant.Projections.Wallets;

namespace Issuant.Api.Offers;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class OfferQueries
{
    [OperatorsAndAuditors]
    [GraphQLDescription("One offer.")]
    public static Task<OfferNode?> GetOfferAsync(
        [GraphQLDescription("The offer's id."), GraphQLType<NonNullType<IdType>>] string id, [GraphQLDescription(AsOf.Help)] DateTimeOffset? asOf, IResolverContext context) =>
        FindAsync(context, Ids.Parse(id), asOf);

    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("Offers, newest first.")]
    public static async Task<Connection<OfferNode>> GetOffersAsync(
        IResolverContext context,
        [GraphQLDescription(ScopeFilter.StateHelp)] OfferState? state,
        [GraphQLDescription(ScopeFilter.TypeHelp)] string? credentialType,
        [GraphQLDescription(ScopeFilter.SubjectHelp)] string? subjectId,
        [GraphQLDescription(ScopeFilter.RecordHelp)] string? recordKey,
        [GraphQLDescription(ScopeFilter.PseudonymHelp), GraphQLType<IdType>] string? pseudonym,
        [GraphQLDescription(AsOf.Help)] DateTimeOffset? asOf) =>
        await PageAsync(context, await context.ScopeAsync(credentialType, subjectId, recordKey, pseudonym), state, asOf);

    internal static async Task<OfferNode?> FindAsync(IResolverContext context, Guid? wanted, DateTimeOffset? asOf)
    {
        if (wanted is not { } id)
            return null;

        var offer = asOf is { } time
            ? await context.DataLoader<PastOfferLoader>().LoadAsync((id, time), context.RequestAborted)
            : await context.DataLoader<OfferLoader>().LoadAsync(id, context.RequestAborted);
        return offer is null ? null : new(offer, asOf);
    }

    internal static Task<Connection<OfferNode>> PageAsync(IResolverContext context, Scope scope, OfferState? state, DateTimeOffset? asOf = null) => asOf is { } time
        ? context.PastPageAsync(session => session.OffersAt(scope, state, time), offer => offer.Id, context.Service<Past>().OffersAsync, time, offer => new OfferNode(offer, time))
        : context.PageAsync((session, now) => session.Offers(scope, state, now), offer => offer.Id, offer => new OfferNode(offer));
}
