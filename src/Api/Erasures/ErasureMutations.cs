using System.Security.Claims;
using Issuant.Api.Access;
using Issuant.Api.GraphQL;
using Issuant.Application.Commands;
using Issuant.Application.Erasures;

namespace Issuant.Api.Erasures;

[Operators]
[GraphQLDescription("What the erasure ended, or why there was none. It names no pseudonym.")]
internal sealed record EraseSubjectPayload(
    [property: GraphQLDescription("How many records can no longer be read.")] int? Records,
    [property: GraphQLDescription("How many credentials were revoked.")] int? CredentialsRevoked,
    [property: GraphQLDescription("How many offers were cancelled.")] int? OffersCancelled);

[ExtendObjectType(OperationTypeNames.Mutation)]
internal static class ErasureMutations
{
    private const string SubjectHelp = "The registry's id of the person.";

    [Operators]
    [GraphQLDescription("Revokes all that a person holds and destroys their key, for good. Their records are refused until liftErasure.")]
    public static Task<FieldResult<EraseSubjectPayload, InvalidInputError, NotFoundError, RuleError>> EraseSubjectAsync(
        [GraphQLDescription(SubjectHelp)] string subjectId,
        [GraphQLDescription("Not kept: free text could name the person, and no key of theirs is left to seal it under.")] string? reason,
        ClaimsPrincipal caller,
        CommandBus bus,
        CancellationToken cancellation) =>
        bus.SendAsync(new EraseSubject(subjectId) { By = caller.Actor() }, cancellation)
            .AnswerAsync(erased => new EraseSubjectPayload(erased.Records, erased.CredentialsRevoked, erased.OffersCancelled));

    [Operators]
    [UseMutationConvention(PayloadFieldName = "lifted")]
    [GraphQLDescription("Accepts an erased person's records again. They start as a new person.")]
    public static Task<FieldResult<bool, InvalidInputError, NotFoundError, RuleError>> LiftErasureAsync(
        [GraphQLDescription(SubjectHelp)] string subjectId, ClaimsPrincipal caller, CommandBus bus, CancellationToken cancellation) =>
        bus.SendAsync(new LiftErasure(subjectId) { By = caller.Actor() }, cancellation).AnswerAsync(lifted => lifted);
}
