namespace Issuant.Application.Types.Files;

/// <summary>A value in a definition file, with its line and its name as written. With no content it is a null.</summary>
internal sealed record Entry(int Line, string Name)
{
    /// <summary>Numbers and truth values are text too, as they are in XML.</summary>
    public string? Text { get; init; }

    public IReadOnlyList<Entry>? Items { get; init; }

    public IReadOnlyDictionary<string, Entry>? Members { get; init; }

    public bool IsEmpty => Items is null && Members is null && string.IsNullOrWhiteSpace(Text);
}
