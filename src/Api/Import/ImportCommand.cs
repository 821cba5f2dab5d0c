using System.CommandLine;
using System.Text;
using Issuant.Api.Client;

namespace Issuant.Api.Import;

internal static class ImportCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("file") { Description = "A CSV, TSV, XLSX, JSON or JSON Lines file." };
        var model = new Option<string>("--model") { Description = "The records' source model, as in spp.entitlement.", Required = true };
        var dryRun = new Option<bool>("--dry-run") { Description = "Store nothing, and print each record as understood." };
        var allow = new Option<bool>("--allow-revocations") { Description = $"Go on even if more than {Importer.MaxRevocations} credentials would be revoked." };
        var refused = new Option<string>("--refused") { Description = "Save refused rows to this file, to fix and load again.", HelpName = "file" };
        var encoding = new Option<string>("--encoding") { Description = "The encoding of a file that is not Unicode, as in windows-1252." };
        var sheet = new Option<string>("--sheet") { Description = "The workbook's sheet, where several hold records." };
        var mark = new Option<DecimalMark?>("--decimal") { Description = "The decimal mark, where a column does not show it.", HelpName = "point|comma" };
        var order = new Option<DateOrder?>("--date-order") { Description = "The order of dates, where a column does not show it.", HelpName = "dmy|mdy|ymd" };
        var firstYear = new Option<int?>("--first-year") { Description = "The earliest year that two digits can mean, as in 1950.", HelpName = "year" };
        var zone = new Option<string>("--time-zone") { Description = "The zone of the user who exported the file, as in Asia/Manila or UTC.", HelpName = "zone" };
        var columns = new Option<string[]>("--column") { Description = "A column's field; with no field, it is left out. May be repeated.", HelpName = "header=field" };
        var text = new Option<string[]>("--text") { Description = "Take this column as text, as written. May be repeated.", HelpName = "header" };

        var command = new Command("import", "Load records from a file. See docs/importing.md.")
        {
            file, model, dryRun, allow, refused, encoding, sheet, mark, order, firstYear, zone, columns, text,
        };
        var server = new ServerOptions(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var (output, error) = (parsed.InvocationConfiguration.Output, parsed.InvocationConfiguration.Error);
            using var report = new Report(error, onTerminal: error == Console.Error && !Console.IsErrorRedirected);
            try
            {
                var settings = new ImportSettings(parsed.GetRequiredValue(file), parsed.GetRequiredValue(model))
                {
                    DryRun = parsed.GetValue(dryRun),
                    AllowRevocations = parsed.GetValue(allow),
                    RefusedFile = parsed.GetValue(refused),
                    Encoding = parsed.GetValue(encoding) is { } named ? EncodingNamed(named) : null,
                    Sheet = parsed.GetValue(sheet),
                    Decimal = Defined(parsed.GetValue(mark), "--decimal must be point or comma."),
                    DateOrder = Defined(parsed.GetValue(order), "--date-order must be dmy, mdy or ymd."),
                    FirstYear = FirstYear(parsed.GetValue(firstYear)),
                    TimeZone = parsed.GetValue(zone) is { } id ? ZoneNamed(id) : null,
                    Columns = [.. parsed.GetValue(columns)!.Select(HeaderAndField)],
                    Text = parsed.GetValue(text)!,
                };
                using var client = server.Client(parsed);
                return await Importer.RunAsync(settings, client, output, report, cancellation);
            }
            catch (Exception problem) when (problem is StartupException or IOException or UnauthorizedAccessException)
            {
                report.Say($"issuant: {problem.Message}");
                return 1;
            }
        });
        return command;
    }

    // The parser takes any number for an enum.
    private static T? Defined<T>(T? value, string rule)
        where T : struct, Enum => value is null || Enum.IsDefined(value.Value) ? value : throw new StartupException(rule);

    public static int? FirstYear(int? year) => year is null or (>= 1800 and <= 2100) ? year : throw new StartupException("--first-year must be from 1800 to 2100.");

    public static (string, string) HeaderAndField(string pair) => pair.LastIndexOf('=') is > 0 and var at
        ? (pair[..at].Trim(), pair[(at + 1)..].Trim())
        : throw new StartupException("--column must be a header and its field, as in --column \"Sum=initial_amount\".");

    public static TimeZoneInfo ZoneNamed(string id) => TimeZoneInfo.TryFindSystemTimeZoneById(id, out var zone)
        ? zone
        : throw new StartupException("--time-zone must be a zone that this machine knows, as in Asia/Manila or UTC.");

    public static Encoding EncodingNamed(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out var page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            throw new StartupException("--encoding must be an encoding's name, as in windows-1252, windows-1251 or shift_jis.");
        }
    }
}
