using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.GraphQL;
using Issuant.Application;
using Issuant.Domain.StatusLists;

namespace Issuant.Api.StatusLists;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class StatusListQueries
{
    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("The status lists, in no meaningful order.")]
    public static Task<Connection<StatusListNode>> GetStatusListsAsync(IResolverContext context) =>
        context.PageAsync((session, _) => session.Query<StatusList>(), list => list.Id, list => new StatusListNode(list));
}

[OperatorsAndAuditors]
[GraphQLName("StatusList")]
[GraphQLDescription("A Token Status List.")]
internal sealed class StatusListNode(StatusList list)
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
}
