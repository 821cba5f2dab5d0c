namespace Issuant.Domain;

/// <summary>When a day begins and ends where the programme runs.</summary>
internal sealed class Days(TimeZoneInfo zone)
{
    public static readonly Days Utc = new(TimeZoneInfo.Utc);

    public TimeZoneInfo Zone => zone;

    public DateOnly DayOf(DateTimeOffset moment) =>
        DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(moment, zone).DateTime);

    public DateTimeOffset StartOf(DateOnly day)
    {
        var local = day.ToDateTime(TimeOnly.MinValue);
        // Some countries move their clocks at midnight, which then comes twice or not at all.
        while (zone.IsInvalidTime(local))
            local = local.AddMinutes(15);
        var offset = zone.IsAmbiguousTime(local) ? zone.GetAmbiguousTimeOffsets(local).Max() : zone.GetUtcOffset(local);

        var ticks = Math.Max(local.Ticks - offset.Ticks, 0);
        return new(ticks, TimeSpan.Zero);
    }

    public DateTimeOffset LastSecondOf(DateOnly day)
    {
        // Registries write 9999-12-31 for "no end", and it has no next day.
        if (day == DateOnly.MaxValue)
            return new(day, new TimeOnly(23, 59, 59), TimeSpan.Zero);

        return StartOf(day.AddDays(1)).AddSeconds(-1);
    }
}
