using System.Text.Json.Nodes;
using Issuant.Application.Storage;
using Issuant.Domain.Deliveries;

namespace Issuant.Application.Deliveries;

internal sealed class DeliveryCounts(Database database)
{
    public const int ExactUpTo = 10_000;

    /// <summary>Past the limit it is PostgreSQL's estimate: counting would grow with the table, and a counter is a row that every commit locks.</summary>
    public async Task<int> CountAsync(DeliveryState? state, CancellationToken cancellation)
    {
        var rows = $"select from issuant.mt_doc_delivery {(state is null ? "" : $"where state = '{state}'")}";
        var counted = await database.Shared.QueryAsync($"select count(*)::int from ({rows} limit {ExactUpTo + 1}) as counted", [], row => row.GetInt32(0), cancellation);
        if (counted[0] <= ExactUpTo)
            return counted[0];

        var plan = await database.Shared.QueryAsync($"explain (format json) {rows}", [], row => JsonNode.Parse(row.GetString(0))!, cancellation);
        return (int)Math.Clamp((double)plan[0][0]!["Plan"]!["Plan Rows"]!, counted[0], int.MaxValue);
    }
}
