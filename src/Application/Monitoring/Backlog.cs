using Issuant.Application.History;
using Issuant.Application.Storage;
using Issuant.Domain.Deliveries;

namespace Issuant.Application.Monitoring;

/// <summary>What background work has yet to do, over all nodes. A lag is the age of the oldest event that still waits.</summary>
/// <param name="Outbox">Messages by queue, whether waiting, due for a retry or under way.</param>
internal sealed record Backlog(TimeSpan AuditLag, TimeSpan StatisticsLag, IReadOnlyDictionary<string, long> Outbox)
{
    public static async Task<Backlog> ReadAsync(Database database, IEnumerable<DeliveryChannel> channels, CancellationToken cancellation)
    {
        string[] queues = [.. channels.Select(channel => channel.ToString().ToLowerInvariant())];
        string[] columns =
        [
            LagBehind("select last_sequence from audit.checkpoint"),
            LagBehind("select counted from history.progress"),
            Carried("not like 'send-%'"),
            .. queues.Select(queue => $"{Carried($"= 'send-{queue}'")} + {Count($"wolverine_queues.wolverine_queue_{queue}")} + {Count($"wolverine_queues.wolverine_queue_{queue}_scheduled")}"),
        ];
        return (await database.Shared.QueryAsync(
            $"select {string.Join(", ", columns)}",
            [],
            row => new Backlog(row.GetTimeSpan(0), row.GetTimeSpan(1), queues.Prepend("other").Index().ToDictionary(queue => queue.Item, queue => row.GetInt64(2 + queue.Index))),
            cancellation))[0];
    }

    private static string LagBehind(string mark) =>
        $"greatest((select now() - {EventLog.StampTime} from issuant.mt_events where seq_id > coalesce(({mark}), 0) and type <> 'tombstone' order by seq_id limit 1), interval '0')";

    private static string Carried(string kind) =>
        $"{Count($"wolverine.wolverine_outgoing_envelopes where message_type {kind}")} + {Count($"wolverine.wolverine_incoming_envelopes where status <> 'Handled' and message_type {kind}")}";

    private static string Count(string rows) => $"(select count(*) from {rows})";
}
