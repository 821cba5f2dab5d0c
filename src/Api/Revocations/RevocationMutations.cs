using System.Security.Claims;
using Issuant.Api.Access;
using Issuant.Api.GraphQL;
using Issuant.Api.Issuances;
using Issuant.Application.Commands;
using Issuant.Application.Revocations;
using Issuant.Domain.Revocations;
using Result = HotChocolate.FieldResult<
    Issuant.Api.Issuances.CredentialNode, Issuant.Api.GraphQL.InvalidInputError, Issuant.Api.GraphQL.NotFoundError, Issuant.Api.GraphQL.RuleError>;

namespace Issuant.Api.Revocations;

[ExtendObjectType(OperationTypeNames.Mutation)]
internal static class RevocationMutations
{
    public const string IdHelp = "The credential's id.";
    public const string ReasonHelp = "Free text. It is sealed, and auditors do not see it.";

    [Operators]
    [UseMutationConvention(PayloadFieldName = "credential")]
    [GraphQLDescription("Suspends a credential until an operator reinstates it.")]
    public static Task<Result> SuspendCredentialAsync(
        [GraphQLDescription(IdHelp), GraphQLType<NonNullType<IdType>>] string credentialId,
        [GraphQLDescription(ReasonHelp)] string? reason, ClaimsPrincipal caller, CommandBus bus, CancellationToken cancellation) =>
        OrderAsync(StatusOrder.Suspend, credentialId, reason, caller, bus, cancellation);

    [Operators]
    [UseMutationConvention(PayloadFieldName = "credential")]
    [GraphQLDescription("Lifts an operator's suspension.")]
    public static Task<Result> ReinstateCredentialAsync(
        [GraphQLDescription(IdHelp), GraphQLType<NonNullType<IdType>>] string credentialId,
        [GraphQLDescription(ReasonHelp)] string? reason, ClaimsPrincipal caller, CommandBus bus, CancellationToken cancellation) =>
        OrderAsync(StatusOrder.Reinstate, credentialId, reason, caller, bus, cancellation);

    [Operators]
    [UseMutationConvention(PayloadFieldName = "credential")]
    [GraphQLDescription("Revokes a credential for good. Its record brings no new one until an operator offers it.")]
    public static Task<Result> RevokeCredentialAsync(
        [GraphQLDescription(IdHelp), GraphQLType<NonNullType<IdType>>] string credentialId,
        [GraphQLDescription(ReasonHelp)] string? reason, ClaimsPrincipal caller, CommandBus bus, CancellationToken cancellation) =>
        OrderAsync(StatusOrder.Revoke, credentialId, reason, caller, bus, cancellation);

    private static Task<Result> OrderAsync(StatusOrder order, string credentialId, string? reason, ClaimsPrincipal caller, CommandBus bus, CancellationToken cancellation) =>
        bus.SendAsync(new ChangeStatus(Ids.Parse(credentialId), order, reason) { By = caller.Actor() }, cancellation).AnswerAsync(credential => new CredentialNode(credential));
}
