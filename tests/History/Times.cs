using Issuant.Application.History;
using Issuant.Application.Statistics;
using Issuant.Tests.Support;

namespace Issuant.Tests.History;

internal static class Times
{
    /// <summary>A time after all that has happened and before all that will, quoted for a query.</summary>
    public static string Moment(this TestIssuer issuer)
    {
        var moment = issuer.Clock.GetUtcNow().AddSeconds(1);
        issuer.Clock.Advance(TimeSpan.FromSeconds(2));
        return Quoted(moment);
    }

    public static string Quoted(DateTimeOffset time) => $"\"{time.ToOffset(TimeSpan.FromHours(3)):O}\"";

    /// <summary>Waits until every event so far is in the audit log and the tallies.</summary>
    public static async Task SettleAsync(this TestIssuer issuer)
    {
        var last = await issuer.ScalarAsync<long>("select max(seq_id) from issuant.mt_events");
        await Eventually.TrueAsync(async () => await issuer.Service<EventLog>().SettledAsync(CancellationToken.None) >= last);
        await issuer.Service<Tallies>().CatchUpAsync(CancellationToken.None);
    }
}
