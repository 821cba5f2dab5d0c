using System.Text.Json.Serialization;

namespace Issuant.Application.Connectors.Stores;

internal enum RowState
{
    Stored,
    Warned,
    Refused,
    Hidden,
    /// <summary>Gone from the registry, but its record is not yet ended.</summary>
    Deleted,
    /// <summary>Changed in a way that would replace a credential, and not yet stored.</summary>
    Superseding,
}

/// <summary>Where a row stands with something that is done only for so many rows at once.</summary>
internal enum Gate
{
    /// <summary>The pass that found it has not yet counted how many there are.</summary>
    Pending,
    Waiting,
    /// <summary>An operator chose other offers. These can still be chosen.</summary>
    PassedOver,
    Approved,
}

/// <summary>The offers that a first pass withheld for a row.</summary>
/// <param name="Group">The same for all rows of one model, programme and cycle.</param>
internal sealed record WithheldOffers(int Count, Guid Group, string? Program, string? Cycle);

/// <summary>A row in one of a followed row's lists, such as a payment.</summary>
internal sealed record ListItem(string List, long Id);

/// <summary>What the connector remembers of a row that it has read. A sweep ends no record that has none.</summary>
internal sealed record RegistryRow(string Model, long Id, RowState State)
{
    /// <summary>The key of its record. Null if it was never stored.</summary>
    public string? Key { get; init; }

    /// <summary>The registry's id of its person.</summary>
    public string? Person { get; init; }

    /// <summary>Why it is listed. This can quote personal data.</summary>
    public string? Problem { get; init; }

    public WithheldOffers? Withheld { get; init; }

    public IReadOnlyList<ListItem> Items { get; init; } = [];

    /// <summary>Whether no message could bring its offer to its person.</summary>
    public bool IsUnreachable { get; init; }

    /// <summary>Whether its deletion, or the change that supersedes, may go ahead.</summary>
    [JsonIgnore]
    public bool MayEnd { get; init; }

    [JsonIgnore]
    public bool IsEnding => State is RowState.Deleted or RowState.Superseding;

    public RegistryRow In(RowState state, string? problem = null) => this with { State = state, Problem = problem };
}
