using System.Globalization;
using System.Text.RegularExpressions;

namespace Issuant.Api.Import;

/// <param name="Offset">Absent where the cell does not say which zone it is in.</param>
internal readonly record struct WrittenDate(DateTime Local, TimeSpan? Offset = null, bool HasTime = false, bool ShortYear = false);

/// <summary>Dates and times as people and spreadsheets write them.</summary>
internal static partial class Dates
{
    private static readonly string[] Months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;

    /// <summary>Five digits, which is 1927 to 2173. A shorter number is more likely a year.</summary>
    public static bool IsSerial(double number) => number is >= 10_000 and < 100_000;

    /// <summary>The cell's date if this is its order, or null if it is then no date.</summary>
    public static WrittenDate? Read(Cell cell, DateOrder order, int firstYear)
    {
        if (cell.Date is { } known)
            return new(known, HasTime: known.TimeOfDay.Ticks > 0);
        if (Serial().IsMatch(cell.Text))
        {
            var days = double.Parse(cell.Text.Replace(',', '.'), CultureInfo.InvariantCulture);
            return new(new DateTime(1899, 12, 30).AddSeconds(Math.Round(days * 86_400)), HasTime: !double.IsInteger(days));
        }

        var parts = Written().Match(cell.Text);
        if (!parts.Success || Arrange(parts.Groups["a"].Value, parts.Groups["b"].Value, parts.Groups["c"].Value, order) is not var (y, m, d))
            return null;

        var month = char.IsAsciiDigit(m[0]) ? Whole(m) : m.Length < 3 ? 0 : 1 + Array.FindIndex(Months, name => name.StartsWith(m, StringComparison.OrdinalIgnoreCase));
        var year = y.Length == 2 ? firstYear + ((Whole(y) + 100 - (firstYear % 100)) % 100) : Whole(y);
        if (y.Length is not (2 or 4) || d.Length > 2 || year is < 1000 or > 9998 || month is < 1 or > 12 || Whole(d) < 1 || Whole(d) > DateTime.DaysInMonth(year, month))
            return null;

        return WithTime(new(new(year, month, Whole(d)), ShortYear: y.Length == 2), parts.Groups);
    }

    /// <exception cref="FormatException">The zone's clocks skipped that time, or showed it twice.</exception>
    public static DateTimeOffset In(this WrittenDate date, TimeZoneInfo? zone) => date switch
    {
        { Offset: { } offset } => new(date.Local, offset),
        _ when zone!.IsInvalidTime(date.Local) || zone.IsAmbiguousTime(date.Local) =>
            throw new FormatException($"The clocks of {zone.Id} skipped or repeated this time. Add its offset, as in 2026-11-01 01:30:00-05:00."),
        _ => new(date.Local, zone.GetUtcOffset(date.Local)),
    };

    private static (string Year, string Month, string Day)? Arrange(string a, string b, string c, DateOrder order) => order switch
    {
        _ when char.IsLetter(a[0]) => char.IsLetter(b[0]) ? null : (c, a, b),
        _ when a.Length == 4 => (a, b, c),
        _ when char.IsLetter(b[0]) => order is DateOrder.Ymd && c.Length < 4 ? (a, b, c) : (c, b, a),
        DateOrder.Dmy => (c, b, a),
        DateOrder.Mdy => (c, a, b),
        _ => (a, b, c),
    };

    private static WrittenDate? WithTime(WrittenDate day, GroupCollection parts)
    {
        if (!parts["hour"].Success)
            return day;

        var (hour, half, zone) = (Whole(parts["hour"].Value), parts["half"].Value, parts["zone"].Value.Replace(":", "", StringComparison.Ordinal));
        if (half is "" ? hour > 23 : hour is < 1 or > 12)
            return null;

        var time = new TimeSpan(half is "" ? hour : (hour % 12) + (half is "p" or "P" ? 12 : 0), Whole(parts["minute"].Value), Whole(parts["second"].Value));
        TimeSpan? offset = zone switch
        {
            "" => null,
            ['+' or '-', ..] => new TimeSpan(Whole(zone[1..3]), Whole(zone[3..]), 0) * (zone[0] is '-' ? -1 : 1),
            _ => TimeSpan.Zero,
        };
        var local = day.Local + time + TimeSpan.FromTicks(Whole(parts["ticks"].Value.PadRight(7, '0')));
        return offset?.Duration() > TimeSpan.FromHours(14) ? null : day with { Local = local, Offset = offset, HasTime = true };
    }

    private static int Whole(string digits) => digits is "" ? 0 : int.Parse(digits, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^[1-9][0-9]{4}([.,][0-9]+)?\z")]
    private static partial Regex Serial();

    [GeneratedRegex(
        """
        ^( (?<a>(19|20)[0-9]{2}) (?<b>[0-9]{2}) (?<c>[0-9]{2})
         | (?<a>[0-9]{1,4}|[A-Za-z]{3,9}) [-/.,\s]{1,2} (?<b>[0-9]{1,2}|[A-Za-z]{3,9}) [-/.,\s]{1,2} (?<c>[0-9]{1,4}) )
        ( (T|,?\s+) (?<hour>[0-9]{1,2}) : (?<minute>[0-5][0-9]) (: (?<second>[0-5][0-9]) (\. (?<ticks>[0-9]{1,7}))? )?
          (\s? (?<half>[AaPp])[Mm])? (\s? (?<zone>Z|UTC|[-+][0-9]{2}(:?[0-5][0-9])?))? )?\z
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Written();
}
