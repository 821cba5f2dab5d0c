using System.Security.Claims;
using Issuant.Api.Access;
using Issuant.Api.GraphQL;
using Issuant.Application.Commands;
using Issuant.Application.Offers;

namespace Issuant.Api.Offers;

[ExtendObjectType(OperationTypeNames.Mutation)]
internal static class OfferMutations
{
    [Operators]
    [UseMutationConvention(PayloadFieldName = "offer")]
    [GraphQLDescription("Offers a credential for a stored record. It replaces the open offer, and redeeming it revokes the earlier credential.")]
    public static Task<FieldResult<OfferNode, InvalidInputError, NotFoundError, RuleError>> CreateOfferAsync(
        [GraphQLDescription(ScopeFilter.TypeHelp)] string credentialType,
        [GraphQLDescription("The registry's key of the record.")] string recordKey,
        [GraphQLDescription("Whether it needs a PIN. A type that demands one always gets one.")] bool? txCode,
        ClaimsPrincipal caller,
        CommandBus bus,
        CancellationToken cancellation) =>
        bus.SendAsync(new CreateOffer(credentialType, recordKey, txCode) { By = caller.Actor() }, cancellation).AnswerAsync(offer => new OfferNode(offer));
}
