using System.Security.Claims;
using HotChocolate.CostAnalysis.Types;
using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.Access;
using Issuant.Api.GraphQL;
using Issuant.Api.Offers;
using Issuant.Application.Commands;
using Issuant.Application.Deliveries;
using Issuant.Domain.Deliveries;
using Issuant.Projections.Deliveries;

namespace Issuant.Api.Deliveries;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class DeliveryQueries
{
    [OperatorsAndAuditors]
    [ListSize(AssumedSize = 4)]
    [GraphQLDescription("The channels that are configured. With none, nothing is sent.")]
    public static IReadOnlyList<DeliveryChannel> GetDeliveryChannels(DeliverySettings settings) => [.. settings.Channels];

    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("Messages and webhooks, newest first. Above 10,000, totalCount is an estimate.")]
    public static Task<Connection<DeliveryNode>> GetDeliveriesAsync(
        IResolverContext context, [GraphQLDescription(ScopeFilter.StateHelp)] DeliveryState? state, DeliveryCounts counts) =>
        context.PageAsync((session, _) => session.Deliveries(state), delivery => delivery.Id, delivery => new DeliveryNode(delivery), () => counts.CountAsync(state, context.RequestAborted));
}

[ExtendObjectType(OperationTypeNames.Mutation)]
internal static class DeliveryMutations
{
    [Operators]
    [UseMutationConvention(PayloadFieldName = "offer")]
    [GraphQLDescription("Sends a pending offer again, to the contact details that the person has now.")]
    public static Task<FieldResult<OfferNode, InvalidInputError, NotFoundError, RuleError>> ResendOfferAsync(
        [GraphQLDescription("The offer's id."), GraphQLType<NonNullType<IdType>>] string offerId, ClaimsPrincipal caller, CommandBus bus, CancellationToken cancellation) =>
        bus.SendAsync(new ResendOffer(Ids.Parse(offerId)) { By = caller.Actor() }, cancellation).AnswerAsync(offer => new OfferNode(offer));
}
