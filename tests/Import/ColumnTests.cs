using System.Globalization;
using Issuant.Api.Import;

namespace Issuant.Tests.Import;

public sealed class ColumnTests(Importing import) : IClassFixture<Importing>
{
    [Theory]
    [InlineData("x", "1,250|3,5", "", "1.25|3.5")]
    [InlineData("x", "1,250|3.5", "", "1250|3.5")]
    [InlineData("x", "1.250|1.000.000", "", "1250|1000000")]
    [InlineData("x", "1,250|900", "--decimal point", "1250|900")]
    [InlineData("x", "1.250|900", "--decimal comma", "1250|900")]
    [InlineData("x", "1 250,5|'-0,850", "", "1250.5|-0.85")]
    [InlineData("x", "1,25,000|1.2505E+03", "", "125000|1250.5")]
    [InlineData("x", "0042|17", "", "\"0042\"|\"17\"")]
    [InlineData("x", "12345678901234567|17", "", "\"12345678901234567\"|\"17\"")]
    [InlineData("x", "+12025550142|17", "", "\"\\u002B12025550142\"|\"17\"")]
    [InlineData("x", "6E+11|17", "--text x", "\"6E\\u002B11\"|\"17\"")]
    [InlineData("zip", "1000", "", "\"1000\"")]
    [InlineData("x", "TRUE|false", "", "true|false")]
    [InlineData("x", "01/02/2026|13/02/2026", "", "\"2026-02-01\"|\"2026-02-13\"")]
    [InlineData("x", "01/02/2026|02/13/2026", "", "\"2026-01-02\"|\"2026-02-13\"")]
    [InlineData("x", "01/02/2026", "--date-order mdy", "\"2026-01-02\"")]
    [InlineData("x", "31/03/35|01/01/50", "--first-year 1950", "\"2035-03-31\"|\"1950-01-01\"")]
    [InlineData("x", "1/15/2026 12:30 AM|2026-01-15T10:00:00+01:00", "--time-zone Asia/Manila", "\"2026-01-14T16:30:00Z\"|\"2026-01-15T09:00:00Z\"")]
    public async Task The_whole_column_decides(string header, string cells, string options, string values) =>
        Assert.Equal(values, string.Join('|', (await ReadAsync(header, cells, options)).Ok().Records.Select(record => record[header].ToJsonString())));

    [Theory]
    [InlineData("x", "1,250|900", "--decimal")]
    [InlineData("x", "1.250|900", "--decimal")]
    [InlineData("x", "1.5|2,5", "--decimal")]
    [InlineData("x", "01/02/2026|03/04/2026", "--date-order")]
    [InlineData("x", "13/02/2026|02/13/2026", "--date-order")]
    [InlineData("x", "31/03/35", "--first-year")]
    [InlineData("x", "2026-01-15 10:00:00", "--time-zone")]
    [InlineData("x", "123456789012345000|987654321098765000", "--text")]
    [InlineData("partner_id", "42", "--column")]
    public async Task An_ambiguous_or_destroyed_column_refuses_the_file(string header, string cells, string option) =>
        Assert.Empty((await ReadAsync(header, cells)).Refused($"Column \"{header}\"", option).Output);

    [Theory]
    [InlineData("partner_id/mobile", "6.39171E+11|639171234567", "")]
    [InlineData("x", "1.25E+03|2", "")]
    [InlineData("x", "n/a|0.85", "")]
    [InlineData("x", "#N/A|North", "")]
    [InlineData("x", "Pe\uFFFDa|Cruz", "")]
    [InlineData("x", "30/02/2026|13/02/2026", "")]
    [InlineData("x", "1.5|2,5", "--decimal comma")]
    [InlineData("x", "2026-11-01 01:30:00|2026-11-01 03:30:00", "--time-zone America/New_York")]
    [InlineData("area_id/.id", "1,234|5", "")]
    public async Task A_bad_cell_refuses_its_row_alone(string header, string cells, string options) =>
        Assert.Equal(2, (int)(await ReadAsync(header, cells, options)).Refused($"line 2, column \"{header}\"").Records.Single()["id"]);

    [Theory]
    [InlineData("1,1,1,250.5", "line 2: The row has 4 cells")]
    [InlineData("1,1", "line 2: The row has 2 cells")]
    [InlineData("1,1,\"12\"5", "line 2: A quote is out of place")]
    [InlineData("__export__.a_1,1,y", "line 2, column \"id\": This is Odoo's external id")]
    [InlineData("\n1,1,\"a\nb\"\n,1,c", "line 5, column \"id\": Is required")]
    public async Task A_bad_row_is_named_by_its_line(string row, string said) =>
        Assert.Equal(9, (int)(await import.DryAsync(import.Save($"id,partner_id/.id,x\n{row}\n9,9,z"), "test.model")).Refused(said).Records[^1]["id"]);

    [Theory]
    [InlineData("1.250|3.5", "--decimal comma")]
    [InlineData("01/02/2026|02/13/2026", "--date-order dmy")]
    public async Task An_option_does_not_overrule_what_a_column_shows(string cells, string options) =>
        Assert.Empty((await ReadAsync("x", cells, options)).Refused("on line 3 contradicts").Output);

    [Fact]
    public async Task An_external_id_is_not_the_id() =>
        (await import.DryAsync(import.Save("code,state,partner_id/id\nA,draft,42"))).Refused("external ids", "No column gives partner_id.id");

    [Fact]
    public async Task An_unknown_column_is_reported_and_can_be_named()
    {
        var file = import.Save("code,state,partner_id/.id,Sum\nA,draft,1,5");

        Assert.Contains("\"Sum\", is left out", (await import.DryAsync(file)).Ok().Error);
        Assert.Equal(5, (int)(await import.DryAsync(file, options: ["--column", "Sum=initial_amount"])).Ok().Records.Single()["initial_amount"]);
    }

    [Fact]
    public async Task Two_columns_for_one_field_are_refused() =>
        (await import.DryAsync(import.Save("code,state,partner_id/.id,Amount,initial_amount\nA,draft,1,5,6"))).Refused("both give initial_amount");

    [Fact]
    public async Task Limits_are_refused_by_name()
    {
        (await import.DryAsync(import.Save($"code,state,partner_id/.id\nA,draft,\"{new string('x', 2 * RecordSource.MaxRowLength)}"))).Refused("line 2 is over");
        (await import.DryAsync(import.Save($"[{{\"code\":\"{new string('x', 2 * RecordSource.MaxRowLength)}\"}}]", "json"))).Refused("line 1 is over");
        (await import.DryAsync(import.Save($"code,state,partner_id/.id,note\nA,draft,1,{new string('x', 70_000)}"))).Refused("line 2: The record is over");
        (await import.DryAsync(import.Save($"code,state,{string.Join(',', Enumerable.Range(0, Table.MaxColumns))}"))).Refused("500 columns");
        (await import.DryAsync(import.Save($"code,state,partner_id/.id,line_ids/name\nA,draft,1,x{string.Concat(Enumerable.Repeat("\n,,,x", 1000))}"))).Refused("more than 1000 rows");
        (await import.DryAsync(import.Save("code,state,partner_id/.id\n"))).Refused("no records");
    }

    [Fact]
    public async Task A_files_text_cannot_steer_the_terminal()
    {
        var ran = (await import.DryAsync(import.Save("code,state,partner_id/.id,X\e[2J\nA\u009B2J,draft,1,5"))).Ok();

        Assert.Contains("X\\u001B[2J", ran.Error);
        Assert.Contains("A\\u009B2J", ran.Output);
    }

    [Fact]
    public void Any_number_or_text_that_is_saved_reads_back_the_same()
    {
        var random = new Random(9);
        for (var i = 0; i < 2000; i++)
        {
            var number = double.Parse($"{random.NextInt64(-99_999_999, 99_999_999) / (long)Math.Pow(10, random.Next(8))}e-{random.Next(6)}", CultureInfo.InvariantCulture);
            var cell = new Cell(Numbers.Spell(number));
            Assert.Equal(number, Numbers.Read(cell, DecimalMark.Point));
            Assert.Equal(number, Numbers.Read(cell, DecimalMark.Comma) ?? number);

            var text = new string(random.GetItems("'=+-@\"a1".AsSpan(), random.Next(1, 6)));
            var saved = Cell.Quote(text)[1..^1].Replace("\"\"", "\"");
            Assert.DoesNotContain(saved[0], "=+-@");
            Assert.Equal(text, Cell.Of(saved).Text);
        }
    }

    private Task<Ran> ReadAsync(string header, string cells, string options = "") => import.DryAsync(
        import.Save($"id;partner_id/.id;{header}\n{string.Join('\n', cells.Split('|').Select((cell, i) => $"{i + 1};1;{cell}"))}"),
        "test.model",
        options.Split(' ', StringSplitOptions.RemoveEmptyEntries));
}
