using System.Globalization;
using System.IO.Compression;
using System.Xml;

namespace Issuant.Api.Import;

/// <summary>What the reader library does not tell: a workbook's size, its date system, and the broken cells that it would give as empty ones.</summary>
internal sealed class WorkbookFacts
{
    public const long MaxUnpackedBytes = 2L << 30;
    public const long MaxHeldBytes = 256 << 20;

    private readonly Dictionary<string, string> _relationOfSheet = [];
    private readonly Dictionary<string, string> _partOfRelation = [];
    private readonly Dictionary<string, HashSet<(int Row, int Column)>> _errorsOfPart = new(StringComparer.OrdinalIgnoreCase);

    public WorkbookFacts(string path)
    {
        using var archive = ZipFile.OpenRead(path);
        // Unpacking stops at an entry's stated length, so these sums cannot be cheated.
        if (archive.Entries.Sum(entry => (double)entry.Length) > MaxUnpackedBytes || archive.Entries.Any(entry => !IsSheet(entry) && entry.Length > MaxHeldBytes))
            throw new StartupException($"The workbook unpacks to over {MaxUnpackedBytes >> 30} GiB, or its texts to over {MaxHeldBytes >> 20} MiB. Split it, or save it as CSV.");

        foreach (var entry in archive.Entries.Where(entry => IsSheet(entry) || entry.Name is "workbook.xml" or "workbook.xml.rels"))
        {
            using var xml = XmlReader.Create(entry.Open(), new() { CloseInput = true, DtdProcessing = DtdProcessing.Prohibit });
            if (IsSheet(entry))
                _errorsOfPart[entry.Name] = ReadSheet(xml);
            else
                ReadContents(xml);
        }
    }

    public DateTime DayZero { get; private set; } = new(1899, 12, 30);

    /// <summary>The cells that show an error such as #N/A, counted from zero.</summary>
    public HashSet<(int Row, int Column)> ErrorsIn(string sheet) =>
        _errorsOfPart.GetValueOrDefault(_partOfRelation.GetValueOrDefault(_relationOfSheet.GetValueOrDefault(sheet, ""), "")) ?? [];

    private void ReadContents(XmlReader xml)
    {
        while (xml.Read())
        {
            if (xml.LocalName is "workbookPr" && xml["date1904"] is "1" or "true")
                DayZero = new(1904, 1, 1);
            else if (xml.LocalName is "Relationship" && xml["Id"] is { } relation)
                _partOfRelation[relation] = Path.GetFileName(xml["Target"] ?? "");
            else if (xml.LocalName is "sheet" && xml["name"] is { } name)
                _relationOfSheet[name] = AttributeIn(xml, "id");
        }
    }

    private static HashSet<(int, int)> ReadSheet(XmlReader xml)
    {
        var (errors, row, column) = (new HashSet<(int, int)>(), 0, 0);
        var (cell, type, awaitsValue) = ((string?)null, (string?)null, false);
        while (xml.Read())
        {
            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, "row"):
                    (row, column) = (xml["r"] is { } number ? int.Parse(number, CultureInfo.InvariantCulture) : row + 1, 0);
                    break;
                case (XmlNodeType.Element, "c"):
                    (cell, type) = (xml["r"], xml["t"]);
                    column = cell?.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (sum, letter) => (sum * 26) + letter - 'A' + 1) ?? column + 1;
                    if (type is "e")
                        errors.Add((row - 1, column - 1));
                    break;
                case (XmlNodeType.Element, "f"):
                    awaitsValue = xml.Prefix is not "xm";
                    break;
                case (XmlNodeType.Element, "v" or "is") when awaitsValue:
                    awaitsValue = type is not ("str" or "inlineStr") && (xml.IsEmptyElement || !xml.Read() || xml.NodeType is not XmlNodeType.Text);
                    break;
                case (XmlNodeType.EndElement, "c") when awaitsValue:
                    throw new StartupException($"Cell {cell} holds a formula that was never worked out. Open the workbook in a spreadsheet and save it again.");
            }
        }

        return errors;
    }

    // The namespace differs between the format's two editions.
    private static string AttributeIn(XmlReader xml, string localName)
    {
        while (xml.MoveToNextAttribute())
        {
            if (xml.LocalName == localName)
                return xml.Value;
        }

        return "";
    }

    private static bool IsSheet(ZipArchiveEntry entry) =>
        entry.FullName.Contains("worksheets/", StringComparison.OrdinalIgnoreCase) && entry.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase);
}
