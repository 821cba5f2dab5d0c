using System.Globalization;
using System.Text.RegularExpressions;

namespace Issuant.Api.Import;

/// <summary>Numbers as people write them.</summary>
internal static partial class Numbers
{
    /// <summary>The cell's value if this is its decimal mark, or null if it is then no number.</summary>
    public static double? Read(Cell cell, DecimalMark mark)
    {
        if (cell.Number is not null)
            return cell.Number;

        var parts = (mark is DecimalMark.Point ? WithPoint() : WithComma()).Match(cell.Text);
        if (!parts.Success)
            return null;

        var (fraction, exponent) = (parts.Groups["fraction"].Value, parts.Groups["exponent"].Success ? int.Parse(parts.Groups["exponent"].ValueSpan, CultureInfo.InvariantCulture) : 0);
        // 1.25E+03 is how a spreadsheet shows 1250.5 too. Only digits past the units show that none were cut off.
        if (exponent > 0 && fraction.Length <= exponent)
            return null;

        var whole = string.Concat(parts.Groups["whole"].Value.Where(char.IsAsciiDigit));
        var value = double.Parse($"{(cell.Text[0] is '-' or '−' ? "-" : "")}0{whole}.{fraction}0e{exponent}", CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? value : null;
    }

    /// <summary>A spelling that can be read only one way: 1.125 could be a thousand, and 1.1250 cannot.</summary>
    public static string Spell(double number) => number.ToString("0.##############################", CultureInfo.InvariantCulture) switch
    {
        var rounded when double.Parse(rounded, CultureInfo.InvariantCulture) != number => number.ToString("R", CultureInfo.InvariantCulture),
        [.., '.', _, _, _] plain => $"{plain}0",
        var plain => plain,
    };

    public static bool IsScientific(string text) => Scientific().IsMatch(text);

    // Thousands come in threes, or in twos before the last three as in India.
    [GeneratedRegex(@"^[-+−]?(?=\.?[0-9])(?<whole>[0-9]*|[1-9][0-9]{0,2}([, '’\u00A0\u202F\u2009][0-9]{3})+|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.(?<fraction>[0-9]+))?([eE](?<exponent>[-+]?[0-9]{1,3}))?\z")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^[-+−]?(?=,?[0-9])(?<whole>[0-9]*|[1-9][0-9]{0,2}([. '’\u00A0\u202F\u2009][0-9]{3})+)(,(?<fraction>[0-9]+))?([eE](?<exponent>[-+]?[0-9]{1,3}))?\z")]
    private static partial Regex WithComma();

    [GeneratedRegex(@"^[-+]?[0-9]([.,][0-9]+[eE]\+?|[eE]\+)[0-9]{1,3}\z")]
    private static partial Regex Scientific();
}
