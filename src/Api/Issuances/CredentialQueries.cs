using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.GraphQL;
using Issuant.Domain.Issuances;
using Issuant.Projections.Wallets;

namespace Issuant.Api.Issuances;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class CredentialQueries
{
    [OperatorsAndAuditors]
    [GraphQLDescription("One credential.")]
    public static async Task<CredentialNode?> GetCredentialAsync(
        [GraphQLDescription("The credential's id."), GraphQLType<NonNullType<IdType>>] string id, CredentialLoader credentials, CancellationToken cancellation) =>
        await credentials.LoadAsync(Ids.Parse(id), cancellation) is { } credential ? new(credential) : null;

    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("Credentials, newest first.")]
    public static async Task<Connection<CredentialNode>> GetCredentialsAsync(
        IResolverContext context,
        [GraphQLDescription(ScopeFilter.StateHelp)] CredentialState? state,
        [GraphQLDescription(ScopeFilter.TypeHelp)] string? credentialType,
        [GraphQLDescription(ScopeFilter.SubjectHelp)] string? subjectId,
        [GraphQLDescription(ScopeFilter.RecordHelp)] string? recordKey,
        [GraphQLDescription(ScopeFilter.PseudonymHelp), GraphQLType<IdType>] string? pseudonym) =>
        await PageAsync(context, await context.ScopeAsync(credentialType, subjectId, recordKey, pseudonym), state);

    internal static Task<Connection<CredentialNode>> PageAsync(IResolverContext context, Scope scope, CredentialState? state) =>
        context.PageAsync((session, now) => session.Credentials(scope, state, now), credential => credential.Id, credential => new CredentialNode(credential));
}
