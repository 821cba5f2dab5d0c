using System.Globalization;
using System.IO.Compression;
using System.Security;

namespace Issuant.Tests.Import;

/// <summary>Writes the smallest workbook that holds these cells.</summary>
internal static class Xlsx
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>A cell's own XML, from its attributes on.</summary>
    public sealed record Raw(string Xml);

    public static Raw SixDigits(int number) => new($"""s="2"><v>{number}</v>""");

    public static byte[] Of(object[][][] sheets, bool from1904 = false)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Part(string name, string xml)
            {
                using var part = new StreamWriter(zip.CreateEntry(name).Open());
                part.Write(xml);
            }

            string Each(Func<int, string> xml) => string.Concat(Enumerable.Range(1, sheets.Length).Select(xml));
            string Links(string xml) => $"""<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{xml}</Relationships>""";

            Part("_rels/.rels", Links($"""<Relationship Id="w" Type="{Relations}/officeDocument" Target="xl/workbook.xml"/>"""));
            Part("xl/workbook.xml", $"""<workbook xmlns="{Main}" xmlns:r="{Relations}"><workbookPr date1904="{(from1904 ? 1 : 0)}"/><sheets>{Each(n => $"""<sheet name="Sheet{n}" sheetId="{n}" r:id="s{n}"/>""")}</sheets></workbook>""");
            Part("xl/_rels/workbook.xml.rels", Links(
                Each(n => $"""<Relationship Id="s{n}" Type="{Relations}/worksheet" Target="worksheets/sheet{n}.xml"/>""") + $"""<Relationship Id="t" Type="{Relations}/styles" Target="styles.xml"/>"""));
            Part("xl/styles.xml", $"""<styleSheet xmlns="{Main}"><numFmts><numFmt numFmtId="164" formatCode="000000"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>""");
            foreach (var (index, rows) in sheets.Index())
            {
                var data = rows.Select((row, r) => $"""<row r="{r + 1}">{string.Concat(row.Select((value, c) => $"""<c r="{(char)('A' + c)}{r + 1}" {Cell(value, from1904)}</c>"""))}</row>""");
                Part($"xl/worksheets/sheet{index + 1}.xml", $"""<worksheet xmlns="{Main}"><sheetData>{string.Concat(data)}</sheetData></worksheet>""");
            }
        }

        return bytes.ToArray();
    }

    private static string Cell(object value, bool from1904) => value switch
    {
        null => ">",
        Raw raw => raw.Xml,
        string text => $"""t="inlineStr"><is><t>{SecurityElement.Escape(text)}</t></is>""",
        DateTime date => string.Create(CultureInfo.InvariantCulture, $"""s="1"><v>{date.ToOADate() - (from1904 ? 1462 : 0)}</v>"""),
        _ => string.Create(CultureInfo.InvariantCulture, $"><v>{value}</v>"),
    };
}
