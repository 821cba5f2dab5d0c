using System.Text.RegularExpressions;
using Issuant.Domain.Records;

namespace Issuant.Api.Import;

/// <summary>Looks at every cell of a column before any is read, and then says how to read them, or why that cannot be known.</summary>
internal sealed partial class ColumnSurvey(Heading heading, ImportSettings settings)
{
    private const int SpreadsheetDigits = 15;

    private readonly Poll<DecimalMark, double> _numbers = new(Numbers.Read);
    private readonly Poll<DateOrder, WrittenDate> _dates = new((cell, order) => Dates.Read(cell, order, settings.FirstYear ?? 2000));
    private readonly bool _asWritten = settings.Text.Contains(heading.Header, StringComparer.OrdinalIgnoreCase);
    private int _filled, _empty, _true, _false, _withDigit, _onlyDigits, _codes, _spelledDates, _zeroFilled;
    private bool _hasTime, _keptLongNumber, _hasLateStoredDay;
    private Sighting? _shortYear, _zoneless, _dateAsText, _swappableStoredDate, _longNumber, _numberAsText, _storedThousand;

    /// <summary>Odoo exports an unticked box as an empty cell.</summary>
    public bool MayHideFalse => _true > 0 && _false == 0 && _empty > 0;

    /// <summary>Whether no cell says true or false.</summary>
    public bool HasNoBoolean => _true == 0 && _false == 0;

    public void Add(Cell cell, int line)
    {
        _empty += cell.IsEmpty ? 1 : 0;
        if (cell.IsEmpty || Column.IsError(cell))
            return;

        var (text, kind) = (cell.Text, heading.Kind);
        var onlyDigits = !text.AsSpan().ContainsAnyExceptInRange('0', '9');
        _filled++;
        _onlyDigits += onlyDigits ? 1 : 0;
        _withDigit += text.AsSpan().ContainsAnyInRange('0', '9') ? 1 : 0;
        _true += text.Equals("true", StringComparison.OrdinalIgnoreCase) ? 1 : 0;
        _false += text.Equals("false", StringComparison.OrdinalIgnoreCase) ? 1 : 0;
        _codes += kind is null && Code().IsMatch(text) ? 1 : 0;
        if (onlyDigits && text.TrimStart('0') is { Length: > SpreadsheetDigits } digits)
        {
            _keptLongNumber |= digits.AsSpan(SpreadsheetDigits).ContainsAnyExcept('0');
            _zeroFilled += digits.Length - SpreadsheetDigits;
            _longNumber ??= new(line, text);
        }

        var isNumber = kind is null or FieldKind.Number && _numbers.Add(cell, line) is not null;
        _numberAsText ??= isNumber && cell.Number is null && text.AsSpan().ContainsAny('.', ',') ? new(line, text) : null;
        _storedThousand ??= cell.Number is { } number && Math.Abs(number) is >= 1 and < 1000 && !double.IsInteger(number) && Math.Round(number, 3) == number ? new(line, text) : null;
        if (kind is null or FieldKind.Date or FieldKind.Datetime && _dates.Add(cell, line) is { } date)
            AddDate(cell, date, new(line, text), isNumber);
    }

    /// <exception cref="FormatException">The column is ambiguous or destroyed.</exception>
    public Column Decide()
    {
        var isBareLink = heading.Kind is FieldKind.Link
            || (heading.Kind is null && !_asWritten && heading.Path!.EndsWith("_id", StringComparison.Ordinal) && _filled > 0 && _withDigit == 0);
        if (isBareLink && _filled > 0 && _onlyDigits == _filled)
            throw new FormatException($"Odoo puts a link's name in such a column, but these are numbers. Say which with --column \"{heading.Header}={heading.Path}.id\" or \"{heading.Header}={heading.Path}.name\".");

        var kind = isBareLink ? FieldKind.Text : heading.Kind ?? (_asWritten ? FieldKind.Text : Guess());
        var column = new Column(heading.Index, heading.Header, isBareLink ? $"{heading.Path}.name" : heading.Path!, kind) { AsWritten = _asWritten, Guessed = heading.Kind is null };
        return kind switch
        {
            // A spreadsheet that expects the other mark takes 1.250 for one and a quarter, and leaves 1.250,50 as text.
            FieldKind.Number when settings.Decimal is null && _numberAsText is not null && _storedThousand is not null => throw new FormatException(
                $"It mixes numbers as text ({_numberAsText}) with numbers that the spreadsheet may have made a thousand times smaller ({_storedThousand}). Check them, then give the text's mark with --decimal."),
            FieldKind.Number => column with { Decimal = _numbers.Decide(settings.Decimal, "decimal mark", "Settle it with --decimal point or --decimal comma.") },
            FieldKind.Date or FieldKind.Datetime => DecideDates(column),
            // By chance, one column in a thousand ends in three such zeros.
            _ when !_asWritten && !_keptLongNumber && _zeroFilled >= 3 => throw new FormatException(
                $"A spreadsheet seems to have turned every digit after the 15th into 0, as in {_longNumber}. Export it again as text, or if it is right, use --text \"{heading.Header}\"."),
            _ => column,
        };
    }

    private void AddDate(Cell cell, WrittenDate date, Sighting seen, bool isNumber)
    {
        _spelledDates += isNumber ? 0 : 1;
        _hasTime |= date.HasTime;
        _shortYear ??= date.ShortYear ? seen : null;
        _zoneless ??= date.Offset is null ? seen : null;
        _dateAsText ??= cell.Date is null && DayOrMonthFirst().IsMatch(cell.Text) ? seen : null;
        _hasLateStoredDay |= cell.Date is { Day: > 12 };
        _swappableStoredDate ??= cell.Date is { Day: <= 12 } stored && stored.Day != stored.Month ? seen : null;
    }

    private Column DecideDates(Column column)
    {
        // A spreadsheet that expects the other order takes 03/04 for a date, swapped, and leaves 25/04 as text.
        if (settings.DateOrder is null && _dateAsText is not null && _swappableStoredDate is not null && !_hasLateStoredDay)
            throw new FormatException($"It mixes dates as text ({_dateAsText}) with dates whose day and month the spreadsheet may have swapped ({_swappableStoredDate}). Check them, then give the text's order with --date-order.");

        var order = _dates.Decide(settings.DateOrder, "date order", "Settle it with --date-order dmy, mdy or ymd.");
        if (_shortYear is not null && settings.FirstYear is null)
            throw new FormatException($"{_shortYear} has no century. Give the earliest year that it can mean with --first-year, as in --first-year 1950.");
        if (column.Kind is FieldKind.Datetime && _zoneless is not null && settings.TimeZone is null)
            throw new FormatException($"{_zoneless} has no time zone, and Odoo exports times in the user's own. Name it with --time-zone, as in --time-zone Asia/Manila or --time-zone UTC.");
        return column with { DateOrder = order, FirstYear = settings.FirstYear ?? 2000, Zone = settings.TimeZone };
    }

    // Half is enough: one "n/a" is a bad row, and must not turn every score into text, which jq ranks above any number.
    private FieldKind Guess() => _filled switch
    {
        0 => FieldKind.Text,
        _ when (_true + _false) * 2 >= _filled => FieldKind.Boolean,
        _ when _spelledDates * 2 >= _filled => _hasTime ? FieldKind.Datetime : FieldKind.Date,
        _ when _codes > 0 || CodeName().IsMatch(heading.Path!) => FieldKind.Text,
        _ when DateName().IsMatch(heading.Path!) && _dates.Readable == _filled => _hasTime ? FieldKind.Datetime : FieldKind.Date,
        _ when _numbers.Readable * 2 >= _filled => FieldKind.Number,
        _ => FieldKind.Text,
    };

    /// <summary>Digits that a number would not keep: a leading zero, a phone number's plus, or more than fifteen.</summary>
    [GeneratedRegex(@"^(0[0-9]+|\+[0-9 ]{7,}|[0-9]{16,})\z")]
    private static partial Regex Code();

    [GeneratedRegex(@"(^|[._])(id|name|code|ref|reference|phone|mobile|fax|zip|postcode|vat|barcode|iban|acc_number|account_number|id_number|phone_number|phone_no)\z")]
    private static partial Regex CodeName();

    [GeneratedRegex(@"(^|[._])(birth)?date(_|\z)")]
    private static partial Regex DateName();

    [GeneratedRegex("^[0-9]{1,2}[-/.][0-9]{1,2}[-/.]")]
    private static partial Regex DayOrMonthFirst();
}
