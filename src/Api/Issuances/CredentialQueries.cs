using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.GraphQL;
using Issuant.Api.History;
using Issuant.Application.History;
using Issuant.Domain.Issuances;
using Issuant.Projections.History;
using Issuant.Projections.Wallets;

namespace Issuant.Api.Issuances;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class CredentialQueries
{
    [OperatorsAndAuditors]
    [GraphQLDescription("One credential.")]
    public static Task<CredentialNode?> GetCredentialAsync(
        [GraphQLDescription("The credential's id."), GraphQLType<NonNullType<IdType>>] string id, [GraphQLDescription(AsOf.Help)] DateTimeOffset? asOf, IResolverContext context) =>
        FindAsync(context, Ids.Parse(id), asOf);

    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("Credentials, newest first.")]
    public static async Task<Connection<CredentialNode>> GetCredentialsAsync(
        IResolverContext context,
        [GraphQLDescription(ScopeFilter.StateHelp)] CredentialState? state,
        [GraphQLDescription(ScopeFilter.TypeHelp)] string? credentialType,
        [GraphQLDescription(ScopeFilter.SubjectHelp)] string? subjectId,
        [GraphQLDescription(ScopeFilter.RecordHelp)] string? recordKey,
        [GraphQLDescription(ScopeFilter.PseudonymHelp), GraphQLType<IdType>] string? pseudonym,
        [GraphQLDescription(AsOf.Help)] DateTimeOffset? asOf) =>
        await PageAsync(context, await context.ScopeAsync(credentialType, subjectId, recordKey, pseudonym), state, asOf);

    internal static async Task<CredentialNode?> FindAsync(IResolverContext context, Guid? wanted, DateTimeOffset? asOf)
    {
        if (wanted is not { } id)
            return null;

        var credential = asOf is { } time
            ? await context.DataLoader<PastCredentialLoader>().LoadAsync((id, time), context.RequestAborted)
            : await context.DataLoader<CredentialLoader>().LoadAsync(id, context.RequestAborted);
        return credential is null ? null : new(credential, asOf);
    }

    internal static Task<Connection<CredentialNode>> PageAsync(IResolverContext context, Scope scope, CredentialState? state, DateTimeOffset? asOf = null) => asOf is { } time
        ? context.PastPageAsync(session => session.CredentialsAt(scope, state, time), credential => credential.Id, context.Service<Past>().CredentialsAsync, time, credential => new CredentialNode(credential, time))
        : context.PageAsync((session, now) => session.Credentials(scope, state, now), credential => credential.Id, credential => new CredentialNode(credential));
}
