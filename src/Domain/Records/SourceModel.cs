namespace Issuant.Domain.Records;

internal enum FieldKind
{
    Text,
    Id,
    Number,
    Boolean,
    Date,
    Datetime,
    Selection,
    Link,

    /// <summary>Text, parts or a list, kept as it comes.</summary>
    Any,
}

internal enum Need
{
    Optional,

    /// <summary>Demanded of a record that would support a credential, so that a bare cancellation still gets through.</summary>
    ToIssue,
    Always,
}

/// <param name="Path">Dotted, as in <c>currency_id.name</c>.</param>
internal sealed record ModelField(string Path, FieldKind Kind)
{
    public Need Required { get; init; }

    /// <summary>What an export calls this column, or this step of its path.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>A selection's keys, with their labels.</summary>
    public IReadOnlyDictionary<string, string>? Options { get; init; }

    /// <summary>Whether a selection also takes a value that is not among its options.</summary>
    public bool? Open { get; init; }

    /// <summary>Whether its stored value stays until a record gives it another.</summary>
    public bool? Keep { get; init; }

    /// <summary>Whether the connector reads on where the registry has no such field.</summary>
    public bool? IfPresent { get; init; }
}

/// <summary>How to read one kind of registry record.</summary>
internal sealed record SourceModel(string Name)
{
    /// <summary>The <see cref="Person"/> of a model whose records are people.</summary>
    public const string Itself = ".";

    /// <summary>Other names that a registry may have for it.</summary>
    public IReadOnlyList<string>? Aliases { get; init; }

    public string Key { get; init; } = "id";

    public string Person { get; init; } = "partner_id";

    public IReadOnlyList<ModelField> Fields { get; init; } = [];
}
