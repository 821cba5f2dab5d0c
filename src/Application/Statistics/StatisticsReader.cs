using Issuant.Application.Commands;
using Issuant.Application.History;
using Issuant.Application.Storage;
using Issuant.Domain;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Revocations;

namespace Issuant.Application.Statistics;

/// <summary>From the period that holds <paramref name="From"/> to the one that holds <paramref name="To"/>; by default the last 30.</summary>
internal sealed record StatisticsRequest(Period By = Period.Day, DateTimeOffset? From = null, DateTimeOffset? To = null, string? Type = null);

/// <param name="Unredeemed">Of those offered, how many were neither redeemed nor cancelled since.</param>
internal sealed record Counts(long Offered, long Unredeemed, long Redeemed, long Issued, long Suspended, long Reinstated, long FailedDeliveries, IReadOnlyDictionary<Cause, long> RevokedByCause)
{
    public long Revoked => RevokedByCause.Values.Sum();
}

internal sealed record StatisticsReport(Counts Total, IReadOnlyList<(DateTimeOffset Start, Counts Counts)> Periods, IReadOnlyList<(string Type, Counts Counts)> Types);

internal sealed class StatisticsReader(Database database, TimeProvider clock)
{
    public const int MaxPeriods = 1000;
    private const int DefaultPeriods = 30;

    public async Task<Outcome<StatisticsReport>> ReadAsync(StatisticsRequest request, CancellationToken cancellation)
    {
        if (request.From?.Year is < 1970 or > 9000 || request.To?.Year is < 1970 or > 9000)
            return Refusal.Invalid(request.From?.Year is < 1970 or > 9000 ? "from" : "to", "Must be in the years 1970 to 9000.");

        var (by, to) = (request.By, request.To ?? clock.GetUtcNow());
        var first = request.From is { } from ? by.StartOf(from) : by.Add(by.StartOf(to), 1 - DefaultPeriods);
        var starts = Enumerable.Range(0, MaxPeriods + 1).Select(count => by.Add(first, count)).TakeWhile(start => start <= to).ToArray();
        if (starts.Length is 0 or > MaxPeriods)
            return Refusal.Invalid("from", $"Must come before to, by at most {MaxPeriods} periods.");

        // A webhook's failure names no type.
        var conditions = new Conditions("(credential_type <> '' or kind = 'delivery_failed')", by.ToString())
            .And("hour >= ?", first).And("hour < ?", by.Add(starts[^1], 1)).And("credential_type = ?", request.Type);
        var sums = await database.Shared.QueryAsync(
            $"select date_trunc($1, hour, 'UTC'), credential_type, kind, cause, sum(events)::bigint from history.tallies where {conditions.Sql} group by 1, 2, 3, 4",
            conditions.Values, row => new Sum(row.GetFieldValue<DateTimeOffset>(0), row.GetString(1), row.GetString(2), row.GetString(3), row.GetInt64(4)), cancellation);

        var byStart = sums.ToLookup(sum => sum.Start);
        return new StatisticsReport(
            AddUp(sums),
            [.. starts.Select(start => (start, AddUp(byStart[start])))],
            [.. sums.Where(sum => sum.Type is not "").GroupBy(sum => sum.Type).OrderBy(type => type.Key, StringComparer.Ordinal).Select(type => (type.Key, AddUp(type)))]);
    }

    private static Counts AddUp(IEnumerable<Sum> sums)
    {
        var kinds = sums.ToLookup(sum => sum.Kind);
        long Of<T>() => kinds[EventNames.Of(typeof(T))].Sum(sum => sum.Events);

        return new(
            Of<OfferCreated>(), Of<OfferCreated>() - kinds[Tallies.OfferAnswered].Sum(sum => sum.Events), Of<OfferRedeemed>(),
            Of<CredentialIssued>(), Of<CredentialSuspended>(), Of<CredentialReinstated>(), Of<DeliveryFailed>(),
            kinds[EventNames.Of(typeof(CredentialRevoked))].GroupBy(sum => Enum.Parse<Cause>(sum.Cause)).ToDictionary(cause => cause.Key, cause => cause.Sum(sum => sum.Events)));
    }

    private sealed record Sum(DateTimeOffset Start, string Type, string Kind, string Cause, long Events);
}
