using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.GraphQL;
using Issuant.Api.History;
using Issuant.Application;
using Issuant.Application.History;
using Issuant.Domain.StatusLists;
using Issuant.Projections.History;

namespace Issuant.Api.StatusLists;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class StatusListQueries
{
    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("The status lists, in no meaningful order.")]
    public static Task<Connection<StatusListNode>> GetStatusListsAsync(IResolverContext context, [GraphQLDescription(AsOf.Help)] DateTimeOffset? asOf) => asOf is { } time
        ? context.PastPageAsync(session => session.StatusListsAt(time), list => list.Id, context.Service<Past>().StatusListsAsync, time, list => new StatusListNode(list, time))
        : context.PageAsync((session, _) => session.Query<StatusList>(), list => list.Id, list => new StatusListNode(list));
}

[OperatorsAndAuditors]
[GraphQLName("StatusList")]
[GraphQLDescription("A Token Status List.")]
internal sealed class StatusListNode(StatusList list, DateTimeOffset? asOf = null)
{
    [GraphQLDescription("The end of its URL.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Id => list.Id.ToString("N");

    [GraphQLDescription("The key that signs it, and every credential on it.")]
    [GraphQLType<NonNullType<IdType>>]
    public string SigningKeyId => list.KeyId.ToString();

    [GraphQLDescription("How many entries it has.")]
    public int Size => list.Size;

    [GraphQLDescription("How many entries nodes have taken to hand out.")]
    public int Reserved => list.Reserved;

    [GraphQLDescription("When it was opened.")]
    public DateTimeOffset OpenedAt => list.Opened.At;

    [GraphQLDescription("Where verifiers fetch it.")]
    public string GetUri(PublicUrls urls) => urls.StatusList(list.Id);

    [GraphQLDescription("How many entries say suspended. Each copy of a credential has one.")]
    public async Task<int> GetSuspendedAsync(ListContentLoader contents, CancellationToken cancellation) => (await contents.LoadRequiredAsync((list, asOf), cancellation)).Suspended;

    [GraphQLDescription("How many entries say revoked.")]
    public async Task<int> GetRevokedAsync(ListContentLoader contents, CancellationToken cancellation) => (await contents.LoadRequiredAsync((list, asOf), cancellation)).Revoked;

    // The bits just before and after a revocation would tell an auditor that credential's index.
    [Operators]
    [GraphQLDescription("Its entries, encoded as the token's lst.")]
    public async Task<string?> GetEncodedAsync(ListContentLoader contents, CancellationToken cancellation) => (await contents.LoadRequiredAsync((list, asOf), cancellation)).Bits.Encode();
}
