using System.Text;

namespace Issuant.Api.Import;

internal enum DecimalMark
{
    Point,
    Comma,
}

internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>What the user asked for, and what they settled about the file.</summary>
internal sealed record ImportSettings(string File, string Model)
{
    public bool DryRun { get; init; }

    public bool AllowRevocations { get; init; }

    public string? RefusedFile { get; init; }

    public Encoding? Encoding { get; init; }

    public string? Sheet { get; init; }

    public DecimalMark? Decimal { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>The first of the hundred years that a two-digit year can mean.</summary>
    public int? FirstYear { get; init; }

    public TimeZoneInfo? TimeZone { get; init; }

    /// <summary>Headers, each with its field, or with nothing to leave the column out.</summary>
    public IReadOnlyList<(string Header, string Field)> Columns { get; init; } = [];

    /// <summary>Headers of columns whose cells are text, whatever they look like.</summary>
    public IReadOnlyList<string> Text { get; init; } = [];
}
