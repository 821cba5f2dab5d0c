using Issuant.Api.Import;

namespace Issuant.Api.ConsolePages;

/// <summary>The options of "issuant import", as a form sends them.</summary>
internal sealed class ImportForm
{
    public IFormFile? File { get; set; }

    public string? Model { get; set; }

    public bool Store { get; set; }

    public bool AllowRevocations { get; set; }

    public DecimalMark? Decimal { get; set; }

    public DateOrder? DateOrder { get; set; }

    public int? FirstYear { get; set; }

    public string? TimeZone { get; set; }

    public string? Encoding { get; set; }

    public string? Sheet { get; set; }

    public string? Columns { get; set; }

    public string? Text { get; set; }

    public ImportSettings Settings(string path) => new(path, Model!)
    {
        DryRun = !Store,
        AllowRevocations = AllowRevocations,
        Decimal = Decimal,
        DateOrder = DateOrder,
        FirstYear = ImportCommand.FirstYear(FirstYear),
        TimeZone = TimeZone is null ? null : ImportCommand.ZoneNamed(TimeZone),
        Encoding = Encoding is null ? null : ImportCommand.EncodingNamed(Encoding),
        Sheet = Sheet,
        Columns = [.. Lines(Columns).Select(ImportCommand.HeaderAndField)],
        Text = Lines(Text),
    };

    private static string[] Lines(string? text) => (text ?? "").Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
}
