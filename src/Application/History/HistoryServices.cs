using Issuant.Application.Statistics;
using Microsoft.Extensions.DependencyInjection;

namespace Issuant.Application.History;

internal static class HistoryServices
{
    public static void AddHistory(this IServiceCollection services) => services
        .AddSingleton<EventLog>().AddSingleton<HistoryReader>().AddSingleton<Past>().AddSingleton<ListEntries>().AddSingleton<SubjectAccess>()
        .AddSingleton<Tallies>().AddSingleton<StatisticsReader>().AddHostedService<TallyKeeper>()
        .AddSingleton<EventFeed>().AddHostedService(provider => provider.GetRequiredService<EventFeed>());
}
