using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Issuant.Application.People;
using Issuant.Application.Records;
using Issuant.Domain.Records;

namespace Issuant.Api.Import;

/// <summary>A column's field, and how its cells are written.</summary>
internal sealed partial record Column(int Index, string Header, string Path, FieldKind Kind)
{
    /// <summary>The path's steps. One that ends in <c>[]</c> is a list, with an item for each row of the record.</summary>
    public string[] Steps { get; } = Path.Split('.');

    public bool IsInList { get; } = Path.Contains("[]", StringComparison.Ordinal);

    /// <summary>Whether the kind comes from the cells, because the model does not describe the field.</summary>
    public bool Guessed { get; init; }

    public bool AsWritten { get; init; }

    /// <summary>Odoo exports an unticked box as an empty cell.</summary>
    public bool EmptyIsFalse { get; init; }

    public DecimalMark Decimal { get; init; }

    public DateOrder DateOrder { get; init; }

    public int FirstYear { get; init; }

    public TimeZoneInfo? Zone { get; init; }

    private string OrText => Guessed ? $" If the column is text, use --text \"{Header}\"." : "";

    public static bool IsError(Cell cell) => cell.Text is ['#', ..] && SpreadsheetError().IsMatch(cell.Text);

    /// <exception cref="FormatException">The cell is not of the column's kind, or is destroyed.</exception>
    public JsonNode? Read(Cell cell) => Kind switch
    {
        _ when cell.IsEmpty => EmptyIsFalse ? false : null,
        _ when IsError(cell) && !AsWritten => throw new FormatException("Holds a spreadsheet's error in place of a value."),
        FieldKind.Number => Numbers.Read(cell, Decimal) ?? throw new FormatException(Numbers.IsScientific(cell.Text)
            ? $"A spreadsheet may have rounded this to {cell.Text}. Export it again with all its digits.{OrText}"
            : $"Must be a number, as in {(Decimal is DecimalMark.Point ? "1250.5" : "1250,5")}.{OrText}"),
        FieldKind.Boolean => cell.Text.ToUpperInvariant() switch
        {
            "TRUE" or "YES" or "1" => true,
            "FALSE" or "NO" or "0" => false,
            _ => throw new FormatException($"Must be true or false.{OrText}"),
        },
        FieldKind.Date => Date(cell).Local is { TimeOfDay.Ticks: 0 } day
            ? day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
            : throw new FormatException("Must be a date with no time of day."),
        FieldKind.Datetime when Person.IsDisabledField(Path) && bool.TryParse(cell.Text, out var isSet) => isSet,
        FieldKind.Datetime => FieldValues.Spell(Date(cell).In(Zone)),
        _ when AsWritten => cell.Text,
        _ when cell is { Date: not null, Number: null } => throw Destroyed($"A spreadsheet has turned this into the date {cell.Text}. Format the column as text and enter it again"),
        _ => Text(cell.Text),
    };

    /// <summary>The cell in a spelling that needs no other row and no option to be read the same way. A bad one stays as it was.</summary>
    public string Respell(Cell cell)
    {
        try
        {
            return Read(cell) is not { } value ? "" : Kind is FieldKind.Number ? Numbers.Spell(value.GetValue<double>()) : value.ToString();
        }
        catch (FormatException)
        {
            return cell.Text;
        }
    }

    private WrittenDate Date(Cell cell) => Dates.Read(cell, DateOrder, FirstYear) ?? throw new FormatException($"Must be a real date, as in 2026-12-31.{OrText}");

    private string Text(string text) => text switch
    {
        _ when Numbers.IsScientific(text) => throw Destroyed($"A spreadsheet has rounded this to {text}, and its digits are lost. Export it again as text"),
        _ when text.Contains('\uFFFD') => throw Destroyed("A letter was lost when the file was saved in another encoding. Export it again"),
        _ when Kind is FieldKind.Id && WithZeroFraction().Match(text) is { Success: true } whole => whole.Groups[1].Value,
        _ when Kind is FieldKind.Id && FormattedNumber().IsMatch(text) => throw Destroyed("This id is written as an amount. Format the column as text"),
        _ when Kind is FieldKind.Id && ExternalId().IsMatch(text) => throw Destroyed("This is Odoo's external id. Export the field ID (.id) in its place"),
        _ => text,
    };

    private FormatException Destroyed(string how) => new($"{how}, or if it is right, use --text \"{Header}\".");

    [GeneratedRegex(@"^#(#+|N/A|NV|[\p{Lu}¡¿/0]+[!?]|ERROR|Error)\z")]
    private static partial Regex SpreadsheetError();

    [GeneratedRegex(@"^([0-9]+)[.,]00?\z")]
    private static partial Regex WithZeroFraction();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}([.,'\s][0-9]{3})+([.,]00?)?\z")]
    private static partial Regex FormattedNumber();

    [GeneratedRegex(@"^[a-z_][a-z0-9_]*\.[A-Za-z0-9_]+\z")]
    private static partial Regex ExternalId();
}
