using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Issuant.Tests.Import;

public sealed class FileFormTests(Importing import) : IClassFixture<Importing>
{
    private const string Understood = """
        {"code":"ENT-0001","currency_id":{"name":"PHP"},"cycle_id":{"name":"First Quarter"},"initial_amount":1250.5,"partner_id":{"email":"maria@example.org","id":42,"mobile":"+12025550142","name":"María Peña"},"program_id":{"id":7,"name":"Cash Transfer"},"state":"approved","valid_from":"2026-12-01","valid_until":"2035-03-31"}
        {"code":"ENT-0002","currency_id":{"name":"PHP"},"cycle_id":{"name":"First Quarter"},"initial_amount":900,"partner_id":{"id":43,"mobile":"+12025550143","name":"O'Neil, Jo"},"program_id":{"id":7,"name":"Cash Transfer"},"state":"approved","valid_until":"2035-03-31"}
        {"code":"000317","currency_id":{"name":"PHP"},"cycle_id":{"name":"Term 2"},"initial_amount":75.25,"partner_id":{"email":"zoe@example.org","id":44,"name":"Zoë Müller"},"program_id":{"id":8,"name":"School Meals"},"state":"cancelled","valid_from":"2026-11-15","valid_until":"2035-06-30"}
        """;

    private static readonly string Csv = File.ReadAllText(Importing.Sample("entitlements-fields.csv"));
    private static readonly string[] Json = Understood.Split('\n');

    private static readonly Dictionary<string, (string Extension, string Text)> Forms = new()
    {
        ["field paths"] = ("csv", Csv),
        ["labels"] = ("csv", File.ReadAllText(Importing.Sample("entitlements-labels.csv"))),
        ["dotted paths"] = ("csv", Csv.Replace("/.id", ".id").Replace("/name", ".name")),
        ["bare links"] = ("csv", Csv.Replace("/name", "")),
        ["semicolons and decimal commas"] = ("csv", Csv.Replace("\",\"", "\";\"").Replace("1250.5", "1.250,5").Replace("900.0", "900").Replace("75.25", "75,25")),
        ["thousands"] = ("csv", Csv.Replace("1250.5", "1,250.50")),
        ["tabs with no quotes"] = ("tsv", Csv.Replace("\",\"", "\t").Replace("\"", "")),
        ["old Mac line ends"] = ("csv", Csv.ReplaceLineEndings("\r")),
        ["title and empty rows"] = ("csv", $"sep=,\nEntitlements, by status\n\n{Csv.Replace("\n", "\n,,,\n \n")}"),
        ["letter case and spaces"] = ("csv", Csv.Replace("partner_id/", " PARTNER_ID / ").Replace("valid_until", "Valid until").Replace("\"approved\"", " \" APPROVED \"")),
        ["no-break spaces"] = ("csv", Csv.Replace(' ', '\u00A0')),
        ["day first"] = ("csv", Dates("$3/$2/$1")),
        ["month first"] = ("csv", Dates("$2/$3/$1")),
        ["dots"] = ("csv", Dates("$3.$2.$1")),
        ["month names and serials"] = ("csv", Csv.Replace("2026-12-01", "1 Dec 2026").Replace("2026-11-15", "November 15, 2026").Replace("2035-03-31", "49399")),
        ["a spreadsheet's guard for zeros"] = ("csv", Csv.Replace("\"000317\"", "=\"000317\"")),
        ["a JSON array"] = ("json", $"[{string.Join(",\n", Json.Select(line => JsonNode.Parse(line).ToString()))}]"),
        ["JSON Lines"] = ("jsonl", $"{string.Join("\r\n\r\n", Json)}\r\n"),
        ["Odoo RPC"] = ("json", $"[{string.Join(",", Json)}]".Replace("""{"id":7,"name":"Cash Transfer"}""", """[7,"Cash Transfer"]""").Replace("\"id\":43,", "\"id\":\"43\",\"email\":false,")),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public async Task Every_form_gives_the_same_records(string form) =>
        Assert.Equal(Understood, (await import.DryAsync(import.Save(Forms[form].Text, Forms[form].Extension))).Ok().Output);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    public async Task Unicode_is_recognised(string name, bool marked)
    {
        foreach (var (extension, text) in new[] { Forms["field paths"], Forms["a JSON array"], Forms["JSON Lines"] })
            Assert.Equal(Understood, (await import.DryAsync(import.Save(Encoding.GetEncoding(name).GetBytes(marked ? $"\uFEFF{text}" : text), extension))).Ok().Output);
    }

    [Fact]
    public async Task A_code_page_is_named_and_never_guessed()
    {
        var file = import.Save(Encoding.Latin1.GetBytes(Csv));

        (await import.DryAsync(file)).Refused("Line 2", "--encoding");
        Assert.Equal(Understood, (await import.DryAsync(file, options: ["--encoding", "cp1252"])).Ok().Output);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_workbook_gives_the_same_records_in_either_date_system(bool from1904)
    {
        var file = import.Save(Xlsx.Of([[["Read me"]], [["Entitlements"], [], .. Sheet(from1904)]], from1904), "xlsx");

        Assert.Equal(Understood, (await import.DryAsync(file)).Ok().Output);
    }

    [Fact]
    public async Task Two_sheets_of_records_need_a_choice()
    {
        var file = import.Save(Xlsx.Of([Sheet()[..2], Sheet()]), "xlsx");

        (await import.DryAsync(file)).Refused("Sheet1, Sheet2", "--sheet");
        Assert.Equal(Understood, (await import.DryAsync(file, options: ["--sheet", "Sheet2"])).Ok().Output);
    }

    [Theory]
    [InlineData(0, "><v>1234567890123456789</v>", "line 2, column \"code\": A spreadsheet has rounded")]
    [InlineData(7, "s=\"1\"><v>46082</v>", "line 2, column \"cycle_id/name\": A spreadsheet has turned this into the date")]
    [InlineData(10, "t=\"e\"><v>#N/A</v>", "line 2, column \"valid_from\": Holds a spreadsheet's error")]
    [InlineData(10, "><f>TODAY()</f><v></v>", "Cell K2 holds a formula")]
    [InlineData(11, "t=\"inlineStr\"><is><t>31/03/2035</t></is>", "may have swapped")]
    public async Task What_a_workbook_has_destroyed_is_refused(int column, string xml, string said)
    {
        var rows = Sheet()[..3];
        (rows[1][column], rows[2][11]) = (new Xlsx.Raw(xml), new DateTime(2035, 3, 4));

        (await import.DryAsync(import.Save(Xlsx.Of([rows]), "xlsx"))).Refused(said);
    }

    [Fact]
    public async Task A_workbooks_column_of_fractions_and_text_waits_for_its_decimal_mark()
    {
        var rows = Sheet()[..3];
        (rows[1][8], rows[2][8]) = (1.25, "1.250,50");
        var file = import.Save(Xlsx.Of([rows]), "xlsx");

        (await import.DryAsync(file)).Refused("initial_amount", "a thousand times smaller");
        var settled = (await import.DryAsync(file, options: ["--decimal", "comma"])).Ok().Output;
        Assert.Equal([1.25, 1250.5], settled.Split('\n').Select(line => (double)JsonNode.Parse(line)["initial_amount"]));
    }

    [Fact]
    public async Task An_undescribed_models_export_equals_its_JSON()
    {
        const string Export = """
            ID,Name,Event Type,Status,Event Date,Score,Registrant/ID,Registrant/Name,Registrant/Area/Name,Registrant/Latitude,Registrant/Longitude
            9001,VA-2026-0001,vulnerability_assessment,completed,4 Mar 2026,0.85,42,María Peña,North,16.4,120.6
            """;

        var json = (await import.DryAsync(Importing.Sample("assessment.json"), "spp.event.data")).Ok();

        Assert.Equal(0.85, (double)json.Records.Single()["score"]);
        Assert.Equal(json.Output, (await import.DryAsync(import.Save(Export), "spp.event.data")).Ok().Output);
    }

    [Fact]
    public async Task An_exports_times_are_in_its_users_zone()
    {
        const string Model = "spp.program.membership";
        var file = import.Save(".id,id,state,enrollment_date,program_id/.id,program_id,partner_id/.id,partner_id,partner_id/mobile\n"
            + "311,__export__.m_311_ab,Enrolled,2026-01-15 18:00:00,7,Cash Transfer,42,María Peña,'+12025550142");

        (await import.DryAsync(file, Model)).Refused("Column \"enrollment_date\"", "--time-zone");
        Assert.Equal((await import.DryAsync(Importing.Sample("membership.json"), Model)).Ok().Output, (await import.DryAsync(file, Model, "--time-zone", "Asia/Manila")).Ok().Output);
    }

    [Fact]
    public async Task A_lists_further_items_come_on_rows_of_their_own()
    {
        var ran = await import.DryAsync(import.Save("ID,Name,Registrant IDs/ID Type/Name,Registrant IDs/Value\n1,Ana,Passport,77\n,,National ID,0012\n2,Ben,,\n"), "res.partner");

        Assert.Equal(
            """
            {"id":1,"name":"Ana","reg_ids":[{"id_type":{"name":"Passport"},"value":"77"},{"id_type":{"name":"National ID"},"value":"0012"}]}
            {"id":2,"name":"Ben"}
            """,
            ran.Ok().Output);
    }

    [Fact]
    public async Task A_long_JSON_array_is_streamed_and_keeps_its_line_numbers()
    {
        var records = Enumerable.Range(2, 300).Select(line => Json[0].Replace("ENT-0001", $"L{line}").Replace("approved", line == 290 ? "aproved" : "approved"));

        var ran = await import.DryAsync(import.Save($"[\n{string.Join(",\n", records)}\n]", "json"));

        Assert.Equal(299, ran.Refused("line 290, field state").Records.Length);
    }

    private static string Dates(string spelling) => Regex.Replace(Csv, @"(\d{4})-(\d\d)-(\d\d)", spelling);

    private static object[][] Sheet(bool from1904 = false) =>
    [
        [.. Csv.Split('\n')[0].Trim().Replace("\"", "").Split(',')],
        ["ENT-0001", 42, "María Peña", "+12025550142", "maria@example.org", 7, "Cash Transfer", "First Quarter", 1250.5, "PHP", new DateTime(2026, 12, 1), new DateTime(2035, 3, 31), "Approved"],
        ["ENT-0002", 43, "O'Neil, Jo", "'+12025550143", null, 7, "Cash Transfer", "First Quarter", "900", "PHP", null, from1904 ? 47937 : 49399, "approved"],
        [Xlsx.SixDigits(317), 44, "Zoë Müller", null, "zoe@example.org", 8, "School Meals", "Term 2", 75.25, "PHP", "2026-11-15", new DateTime(2035, 6, 30), "Cancelled"],
    ];
}
