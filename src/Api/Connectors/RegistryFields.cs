using System.Security.Claims;
using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.Access;
using Issuant.Api.GraphQL;
using Issuant.Application.Commands;
using Issuant.Application.Connectors;
using Issuant.Application.Connectors.Stores;
using Result = HotChocolate.FieldResult<
    string, Issuant.Api.GraphQL.InvalidInputError, Issuant.Api.GraphQL.NotFoundError, Issuant.Api.GraphQL.RuleError>;

namespace Issuant.Api.Connectors;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class RegistryQueries
{
    [OperatorsAndAuditors]
    [GraphQLDescription("How the connector stands. Null if no registry is followed.")]
    public static async Task<RegistryNode?> GetRegistryAsync(
        ConnectorStatusReader reader, GateStore gates, CancellationToken cancellation) =>
        await reader.ReadAsync(cancellation) is { } status ? new(status, gates) : null;

    [Operators]
    [UsePaging]
    [GraphQLDescription("The registry's rows that need attention, in no meaningful order.")]
    public static async Task<Connection<RowNode>> GetRegistryRowsAsync(
        [GraphQLDescription("Which rows.")] RowState state,
        IResolverContext context,
        RowStore store,
        CancellationToken cancellation)
    {
        var (size, after) = context.PageAsked();
        var rows = await store.ListAsync(state, after, size + 1, cancellation);
        var counts = context.IsSelected("totalCount") ? await store.CountListedAsync(cancellation) : [];
        var total = counts.GetValueOrDefault(state);
        var hasMore = rows.Count > size;
        return Connections.Of(rows.Take(size), store.LookupOf, row => new RowNode(row), hasMore, after, total);
    }
}

[ExtendObjectType(OperationTypeNames.Mutation)]
internal static class RegistryMutations
{
    [Operators]
    [UseMutationConvention(PayloadFieldName = "passId")]
    [GraphQLDescription("Starts a pass now, and does not wait for its end.")]
    public static Task<Result> ReadRegistryAsync(
        [GraphQLDescription("Sweep every row, which also finds merges and deletions.")] bool? full,
        ClaimsPrincipal caller,
        CommandBus bus,
        CancellationToken cancellation) =>
        SendAsync(bus, new ReadRegistry(full ?? false, DryRun: false) { By = caller.Actor() }, cancellation);

    [Operators]
    [UseMutationConvention(PayloadFieldName = "passId")]
    [GraphQLDescription("Lets the withheld offers of some groups go, and passes over the others that wait.")]
    public static Task<Result> ApproveRegistryOffersAsync(
        [GraphQLDescription("From registry.offerGroups.")]
        [GraphQLType<NonNullType<ListType<NonNullType<IdType>>>>]
        string[] groupIds,
        ClaimsPrincipal caller,
        CommandBus bus,
        CancellationToken cancellation) =>
        SendAsync(bus, new ApproveOffers([.. groupIds.Select(Ids.Parse)]) { By = caller.Actor() }, cancellation);

    [Operators]
    [UseMutationConvention(PayloadFieldName = "passId")]
    [GraphQLDescription("Lets the deletions and supersessions that wait go ahead. Each row is read again first.")]
    public static Task<Result> ApproveRegistryEndingsAsync(
        [GraphQLDescription("How many you expect. If more wait, none is approved.")] int count,
        ClaimsPrincipal caller,
        CommandBus bus,
        CancellationToken cancellation) =>
        SendAsync(bus, new ApproveEndings(count) { By = caller.Actor() }, cancellation);

    [Operators]
    [UseMutationConvention(PayloadFieldName = "passId")]
    [GraphQLDescription("Follows the other database that answers at the registry's address, from a first pass.")]
    public static Task<Result> AcceptRegistryDatabaseAsync(
        ClaimsPrincipal caller, CommandBus bus, CancellationToken cancellation) =>
        SendAsync(bus, new AcceptDatabase { By = caller.Actor() }, cancellation);

    private static Task<Result> SendAsync(CommandBus bus, Command<Guid> command, CancellationToken cancellation) =>
        bus.SendAsync(command, cancellation).AnswerAsync(id => id.ToString());
}
