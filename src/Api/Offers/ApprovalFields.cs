using System.Security.Claims;
using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.Access;
using Issuant.Api.GraphQL;
using Issuant.Application.Commands;
using Issuant.Application.Offers;
using Issuant.Domain.Offers;
using Result = HotChocolate.FieldResult<Issuant.Api.Offers.OfferNode, Issuant.Api.GraphQL.InvalidInputError, Issuant.Api.GraphQL.NotFoundError, Issuant.Api.GraphQL.RuleError>;

namespace Issuant.Api.Offers;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class ApprovalQueries
{
    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("Offers whose wallet is waiting for a member of staff, newest first.")]
    public static Task<Connection<OfferNode>> GetAwaitingApprovalAsync(IResolverContext context) => context.PageAsync(
        (session, now) => session.Query<Offer>().Where(offer => offer.AwaitedUntil > now && offer.Deferral != null && !offer.Approved), offer => offer.Id, offer => new OfferNode(offer));
}

[ExtendObjectType(OperationTypeNames.Mutation)]
internal static class ApprovalMutations
{
    private const string IdHelp = "An offer that is awaiting approval.";

    [Operators]
    [UseMutationConvention(PayloadFieldName = "offer")]
    [GraphQLDescription("Lets the waiting wallet collect its credential.")]
    public static Task<Result> ApproveIssuanceAsync(
        [GraphQLDescription(IdHelp), GraphQLType<NonNullType<IdType>>] string offerId, ClaimsPrincipal caller, CommandBus bus, CancellationToken cancellation) =>
        bus.SendAsync(new DecideApproval(Ids.Parse(offerId), Approve: true) { By = caller.Actor() }, cancellation).AnswerAsync(offer => new OfferNode(offer));

    [Operators]
    [UseMutationConvention(PayloadFieldName = "offer")]
    [GraphQLDescription("Cancels the offer. Its record brings no new one until an operator offers it.")]
    public static Task<Result> RejectIssuanceAsync(
        [GraphQLDescription(IdHelp), GraphQLType<NonNullType<IdType>>] string offerId, ClaimsPrincipal caller, CommandBus bus, CancellationToken cancellation) =>
        bus.SendAsync(new DecideApproval(Ids.Parse(offerId), Approve: false) { By = caller.Actor() }, cancellation).AnswerAsync(offer => new OfferNode(offer));
}
