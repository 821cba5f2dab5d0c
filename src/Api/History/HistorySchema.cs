using HotChocolate.Execution.Configuration;
using Issuant.Api.Statistics;
using Issuant.Application.Statistics;

namespace Issuant.Api.History;

internal static class HistorySchema
{
    public static IRequestExecutorBuilder AddHistory(this IRequestExecutorBuilder graphQL) => graphQL
        .AddSubscriptionType(subscription => subscription.Description("Served as server-sent events: send Accept: text/event-stream."))
        .AddTypeExtension<EventSubscriptions>()
        .AddTypeExtension(typeof(HistoryQueries))
        .AddTypeExtension(typeof(StatisticsQueries))
        .AddEnumType<Period>(period =>
        {
            period.Description("A stretch of time, in UTC.");
            period.Value(Period.Hour).Description("From one full hour to the next.");
            period.Value(Period.Day).Description("From midnight to midnight.");
            period.Value(Period.Month).Description("A calendar month.");
        })
        .AddDataLoader<PastCredentialLoader>()
        .AddDataLoader<PastOfferLoader>()
        .AddDataLoader<RecordVersionLoader>()
        .AddDataLoader<ListContentLoader>();
}
