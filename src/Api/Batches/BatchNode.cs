using Issuant.Api.GraphQL;
using Issuant.Domain.Batches;

namespace Issuant.Api.Batches;

[OperatorsAndAuditors]
[GraphQLName("Batch")]
[GraphQLDescription("Work on many records. It survives a restart.")]
internal sealed class BatchNode(BatchJob batch)
{
    [GraphQLDescription("Names it.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Id => batch.Id.ToString();

    [GraphQLDescription("What it does.")]
    public BatchAction Action => batch.Action;

    [GraphQLDescription("How far it is.")]
    public BatchState State => batch.State;

    [GraphQLDescription("The type that it is for, unless it is for all.")]
    public string? CredentialType => batch.Filter.Type;

    [GraphQLDescription("How many it found to act on. Null for a batch that started without counting.")]
    public int? Matched => batch.Last is null && batch.Started is not null ? null : batch.Matched;

    [GraphQLDescription("How many it has acted on. The page under way at a crash or a cancellation is acted on, but may not be counted.")]
    public int Done => batch.Done;

    [GraphQLDescription("How many records the present pass has looked at.")]
    public int Scanned => batch.Scanned;

    [GraphQLDescription("When it was planned.")]
    public DateTimeOffset PlannedAt => batch.Planned.At;

    [GraphQLDescription("Who ran it. Its events name them too.")]
    public string? StartedBy => batch.Started?.By;
}
