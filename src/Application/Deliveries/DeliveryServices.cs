using Issuant.Application.Webhooks;
using Issuant.Domain.Deliveries;
using Microsoft.Extensions.DependencyInjection;
using Wolverine;
using Wolverine.Postgresql;
using Wolverine.Transports;

namespace Issuant.Application.Deliveries;

internal static class DeliveryServices
{
    public static void AddDeliveries(this IServiceCollection services, DeliverySettings settings)
    {
        services.AddSingleton(settings).AddSingleton(settings.Wording).AddSingleton<Languages>().AddSingleton<Letters>().AddSingleton<Notices>();
        services.AddSingleton<Letterhead>();
        services.AddSingleton<OfferEmail>();
        services.AddSingleton<DeliveryPlanner>().AddSingleton<DeliveryCounts>().AddSingleton<Dispatcher>().AddSingleton<Courier>();
        services.AddSingleton<Messenger>().AddHostedService(provider => provider.GetRequiredService<Messenger>());

        // Queues in PostgreSQL and not local ones, which would hold every waiting message in memory.
        services.ConfigureWolverine(wolverine =>
        {
            foreach (var channel in settings.Channels)
                wolverine.AddQueue(channel, settings.Rates[channel]);
        });
    }

    public static string QueueName(DeliveryChannel channel) => channel.ToString().ToLowerInvariant();

    private static void AddQueue(this WolverineOptions wolverine, DeliveryChannel channel, double perSecond)
    {
        var queue = QueueName(channel);
        // Enough to keep the rate with a provider that answers in a quarter of a second.
        var atOnce = (int)Math.Clamp(perSecond / 4, 8, 100);
        wolverine.Publish(rule => rule.Message(SendDelivery.For(channel, Guid.Empty).GetType()).ToPostgresqlQueue(queue));
        wolverine.ListenToPostgresqlQueue(queue).MaximumMessagesToReceive(100).PollingInterval(TimeSpan.FromSeconds(1))
            .UseDurableInbox(new BufferingLimits(500, 200)).MaximumParallelMessages(atOnce);
    }
}
