using Issuant.Domain.Audit;
using Issuant.Formats.Merkle;

namespace Issuant.Application.Audit.Verification;

/// <param name="Line">Counted from 1. Null if the fault is of the file as a whole.</param>
/// <param name="Index">The leaf's place in the log, counted from 0.</param>
internal sealed record Finding(long? Line, long? Index, Entry? Entry, string Message)
{
    public override string ToString()
    {
        string?[] places = [Line is null ? null : $"line {Line}", Index is null ? null : $"leaf {Index}", Entry is null ? null : $"event {Entry.Seq} ({Entry.Kind} in stream {Entry.Stream})"];
        return Line is null ? Message : $"{string.Join(", ", places.OfType<string>())}: {Message}";
    }
}

/// <summary>What came of checking an export.</summary>
internal sealed class Report
{
    public const int MaxListed = 1000;

    private readonly List<Finding> _findings = [];

    /// <summary>Null unless its signature holds.</summary>
    public Checkpoint? Checkpoint { get; set; }

    /// <summary>The earlier checkpoint, once it is shown to be a prefix.</summary>
    public Checkpoint? Extends { get; set; }

    /// <summary>Whether the file ends before its checkpoint's last leaf.</summary>
    public bool IsCutOff { get; set; }

    /// <summary>Null unless every entry is the one that the checkpoint signs.</summary>
    public Totals? Totals { get; set; }

    public long FindingCount { get; private set; }

    /// <summary>The first <see cref="MaxListed"/> findings about lines, and all about the whole.</summary>
    public IReadOnlyList<Finding> Findings => _findings;

    public bool Passed => FindingCount == 0;

    public void Add(Finding finding)
    {
        if (++FindingCount <= MaxListed || finding.Line is null)
            _findings.Add(finding);
    }
}
