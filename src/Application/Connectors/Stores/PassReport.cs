using Issuant.Application.Connectors.Plans;

namespace Issuant.Application.Connectors.Stores;

/// <summary>What one pass did with one model's rows, or would do.</summary>
/// <param name="Model">The registry's name for it.</param>
internal sealed record ModelCounts(string Model)
{
    public int New { get; set; }

    public int Changed { get; set; }

    public int Unchanged { get; set; }

    public int Refused { get; set; }

    public int Hidden { get; set; }

    public int Deleted { get; set; }

    /// <summary>Made now, or to be made on their day.</summary>
    public int Offered { get; set; }

    public int Revoked { get; set; }
}

/// <param name="Problem">This can quote personal data.</param>
internal sealed record ListedRow(string Model, long Id, RowState State, string Problem);

internal sealed record PassReport(DateTimeOffset StartedAt, DateTimeOffset EndedAt)
{
    public bool IsDryRun { get; init; }

    public bool IsSweep { get; init; }

    public IReadOnlyList<ModelCounts> Models { get; init; } = [];

    /// <summary>What kept it from reading everything.</summary>
    public IReadOnlyList<RegistryProblem> Problems { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The first few rows that it refused, warned of or found hidden.</summary>
    public IReadOnlyList<ListedRow> Examples { get; init; } = [];
}
