using HotChocolate.CostAnalysis.Types;
using HotChocolate.Resolvers;
using Issuant.Api.GraphQL;
using Issuant.Api.History;
using Issuant.Application.Statistics;
using Issuant.Domain;

namespace Issuant.Api.Statistics;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class StatisticsQueries
{
    [OperatorsAndAuditors]
    [GraphQLDescription("How many offers and credentials came and went, over at most 1,000 whole periods. It lags by seconds.")]
    public static async Task<StatisticsNode> GetStatisticsAsync(
        IResolverContext context,
        [GraphQLDescription("A time in the first period. By default there are 30 periods.")] DateTimeOffset? from,
        [GraphQLDescription("A time in the last period. By default, now.")] DateTimeOffset? to,
        [GraphQLDescription(ScopeFilter.TypeHelp)] string? credentialType,
        [GraphQLDescription("The length of a period.")] Period by = Period.Day)
    {
        var scope = await context.ScopeAsync(credentialType, null, null, null);
        return new((await context.Service<StatisticsReader>().ReadAsync(new(by, from, to, scope.Type), context.RequestAborted)).OrError());
    }
}

[OperatorsAndAuditors]
[GraphQLName("Statistics")]
[GraphQLDescription("Counts over a run of periods.")]
internal sealed class StatisticsNode(StatisticsReport report)
{
    [GraphQLDescription("All the periods together.")]
    public CountsNode Total => new(report.Total);

    [UsePaging(MaxPageSize = StatisticsReader.MaxPeriods)]
    [GraphQLDescription("Each period, oldest first, empty ones too. A page may hold all 1,000.")]
    public IEnumerable<PeriodCountsNode> GetPeriods() => report.Periods.Select(period => new PeriodCountsNode(period.Start, period.Counts));

    [UsePaging]
    [GraphQLDescription("Each credential type that anything happened to, by code.")]
    public IEnumerable<TypeCountsNode> GetByType() => report.Types.Select(type => new TypeCountsNode(type.Type, type.Counts));
}

[OperatorsAndAuditors]
[GraphQLName("Counts")]
[GraphQLDescription("How often each thing happened.")]
internal class CountsNode(Counts counts)
{
    [GraphQLDescription("Offers made.")]
    public long Offered => counts.Offered;

    [GraphQLDescription("Of the offers made, those neither redeemed nor cancelled since: still pending, expired or locked.")]
    public long Unredeemed => counts.Unredeemed;

    [GraphQLDescription("Codes redeemed.")]
    public long Redeemed => counts.Redeemed;

    [GraphQLDescription("Credentials issued, not counting further copies.")]
    public long Issued => counts.Issued;

    [GraphQLDescription("Suspensions. An operator's and the record's count apart.")]
    public long Suspended => counts.Suspended;

    [GraphQLDescription("Credentials that became valid again.")]
    public long Reinstated => counts.Reinstated;

    [GraphQLDescription("Credentials revoked.")]
    public long Revoked => counts.Revoked;

    [GraphQLDescription("Messages and webhooks that failed for good. Webhooks count under no credential type.")]
    public long FailedDeliveries => counts.FailedDeliveries;

    [ListSize(AssumedSize = 20)]
    [GraphQLDescription("The revocations, for each cause that had any.")]
    public IReadOnlyList<CauseCountNode> RevokedByCause => [.. counts.RevokedByCause.OrderBy(cause => cause.Key).Select(cause => new CauseCountNode(cause.Key, cause.Value))];
}

[OperatorsAndAuditors]
[GraphQLName("PeriodCounts")]
[GraphQLDescription("What happened in one period.")]
internal sealed class PeriodCountsNode(DateTimeOffset start, Counts counts) : CountsNode(counts)
{
    [GraphQLDescription("When the period begins.")]
    public DateTimeOffset Start => start;
}

[OperatorsAndAuditors]
[GraphQLName("TypeCounts")]
[GraphQLDescription("What happened to one credential type.")]
internal sealed class TypeCountsNode(string type, Counts counts) : CountsNode(counts)
{
    [GraphQLDescription("The type's code.")]
    public string CredentialType => type;
}

[OperatorsAndAuditors]
[GraphQLName("CauseCount")]
[GraphQLDescription("The revocations with one cause.")]
internal sealed class CauseCountNode(Cause cause, long count)
{
    [GraphQLDescription("Why they were revoked.")]
    public Cause Cause => cause;

    [GraphQLDescription("How many there were.")]
    public long Count => count;
}
