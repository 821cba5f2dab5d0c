using System.Security.Claims;
using Issuant.Api.Access;
using Issuant.Api.GraphQL;
using Issuant.Application.Commands;
using Issuant.Application.Issuances;

namespace Issuant.Api.Issuances;

[Operators]
[GraphQLDescription("The credential, or why there is none.")]
internal sealed record IssueCredentialPayload(
    [property: GraphQLDescription("The signed credential. It is given this once, and not kept.")] string? Encoded,
    [property: GraphQLDescription("Its details.")] CredentialNode? Credential);

[ExtendObjectType(OperationTypeNames.Mutation)]
internal static class IssuanceMutations
{
    [Operators]
    [GraphQLDescription("Issues a credential with no wallet. It replaces the record's open offer and live credential of that type.")]
    public static Task<FieldResult<IssueCredentialPayload, InvalidInputError, NotFoundError, RuleError>> IssueCredentialAsync(
        [GraphQLDescription(ScopeFilter.TypeHelp)] string credentialType,
        [GraphQLDescription("The registry's key of the record.")] string recordKey,
        [GraphQLDescription("A did:key or did:jwk to bind it to. With none here or on file, whoever has the credential can show it.")] string? holderDid,
        ClaimsPrincipal caller,
        CommandBus bus,
        CancellationToken cancellation) =>
        bus.SendAsync(new IssueCredential(credentialType, recordKey, holderDid) { By = caller.Actor() }, cancellation)
            .AnswerAsync(signed => new IssueCredentialPayload(signed.Encoded[0], new(signed.Credential)));
}
