namespace Issuant.Application.Statistics;

internal enum Period
{
    Hour,
    Day,
    Month,
}

/// <summary>Periods are in UTC.</summary>
internal static class Periods
{
    public static DateTimeOffset StartOf(this Period period, DateTimeOffset time)
    {
        var utc = time.UtcDateTime;
        return new(utc.Year, utc.Month, period is Period.Month ? 1 : utc.Day, period is Period.Hour ? utc.Hour : 0, 0, 0, TimeSpan.Zero);
    }

    public static DateTimeOffset Add(this Period period, DateTimeOffset start, int count) => period switch
    {
        Period.Hour => start.AddHours(count),
        Period.Day => start.AddDays(count),
        _ => start.AddMonths(count),
    };
}
