using System.Security.Claims;
using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.Access;
using Issuant.Api.GraphQL;
using Issuant.Application.Batches;
using Issuant.Application.Commands;
using Issuant.Application.Types;
using Issuant.Domain.Batches;
using Result = HotChocolate.FieldResult<Issuant.Api.Batches.BatchNode, Issuant.Api.GraphQL.InvalidInputError, Issuant.Api.GraphQL.NotFoundError, Issuant.Api.GraphQL.RuleError>;

namespace Issuant.Api.Batches;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class BatchQueries
{
    public const string IdHelp = "The batch's id.";

    [OperatorsAndAuditors]
    [GraphQLDescription("One batch, with its progress.")]
    public static async Task<BatchNode?> GetBatchAsync([GraphQLDescription(IdHelp), GraphQLType<NonNullType<IdType>>] string id, BatchViews batches, CancellationToken cancellation) =>
        await batches.LoadAsync(Ids.Parse(id), cancellation) is { } batch ? new(batch) : null;

    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("Batches, newest first.")]
    public static Task<Connection<BatchNode>> GetBatchesAsync(IResolverContext context) =>
        context.PageAsync((session, _) => session.Query<BatchJob>(), batch => batch.Id, batch => new BatchNode(batch));
}

[ExtendObjectType(OperationTypeNames.Mutation)]
internal static class BatchMutations
{
    [Operators]
    [UseMutationConvention(PayloadFieldName = "batch")]
    [GraphQLDescription("Counts what a batch would do, and changes nothing. A count that takes over ten seconds goes on in the background.")]
    public static Task<Result> PlanBatchAsync(
        [GraphQLDescription("OFFER, REISSUE or REVOKE.")] BatchAction action,
        [GraphQLDescription(ScopeFilter.TypeHelp)] string credentialType,
        [GraphQLDescription("Only records whose program_id has this id or name.")] string? program,
        [GraphQLDescription("Only records whose cycle_id has this id or name.")] string? cycle,
        [GraphQLDescription("Only credentials that this key signed."), GraphQLType<IdType>] string? signingKeyId,
        [GraphQLDescription("Only credentials issued under an earlier version of the type than this.")] int? belowVersion,
        [GraphQLDescription("Also offer where an operator revoked or suspended.")] bool? includeHeld,
        ClaimsPrincipal caller,
        CommandBus bus,
        BatchViews batches,
        CancellationToken cancellation)
    {
        var filter = new BatchFilter(credentialType, program, cycle, signingKeyId is null ? null : Ids.Parse(signingKeyId), belowVersion, includeHeld ?? false);
        return bus.SettleAsync(new PlanBatch(action, filter) { By = caller.Actor() }, batches, cancellation);
    }

    [Operators]
    [UseMutationConvention(PayloadFieldName = "batch")]
    [GraphQLDescription("Runs a batch that is READY. One that takes over ten seconds goes on in the background.")]
    public static Task<Result> RunBatchAsync(
        [GraphQLDescription(BatchQueries.IdHelp), GraphQLType<NonNullType<IdType>>] string id,
        [GraphQLDescription("Free text for each credential that it revokes. It is sealed, and auditors do not see it.")] string? reason,
        ClaimsPrincipal caller,
        CommandBus bus,
        BatchViews batches,
        CancellationToken cancellation) =>
        bus.SettleAsync(new RunBatch(Ids.Parse(id), reason) { By = caller.Actor() }, batches, cancellation);

    [Operators]
    [UseMutationConvention(PayloadFieldName = "batch")]
    [GraphQLDescription("Stops a batch after the page that it is on. What it has done stays done.")]
    public static Task<Result> CancelBatchAsync(
        [GraphQLDescription(BatchQueries.IdHelp), GraphQLType<NonNullType<IdType>>] string id, ClaimsPrincipal caller, CommandBus bus, BatchViews batches, CancellationToken cancellation) =>
        bus.SettleAsync(new CancelBatch(Ids.Parse(id)) { By = caller.Actor() }, batches, cancellation);

    [Operators]
    [UseMutationConvention(PayloadFieldName = "batch")]
    [GraphQLDescription("Stops offering and issuing a type at once, until it is defined again. A batch cancels its open offers. Its credentials stay.")]
    public static Task<Result> RetireCredentialTypeAsync(
        [GraphQLDescription(ScopeFilter.TypeHelp)] string code, ClaimsPrincipal caller, CommandBus bus, BatchViews batches, CancellationToken cancellation) =>
        bus.SettleAsync(new RetireType(code) { By = caller.Actor() }, batches, cancellation);

    internal static async Task<Result> SettleAsync(this CommandBus bus, Command<BatchJob> command, BatchViews batches, CancellationToken cancellation)
    {
        var outcome = await bus.SendAsync(command, cancellation);
        return await Task.FromResult(outcome.Refusal is null ? await batches.SettledAsync(outcome.Value, cancellation) : outcome).AnswerAsync(batch => new BatchNode(batch));
    }
}
