namespace Issuant.Domain.Types;

internal sealed record TypeCheck(string Condition, string Message);

internal sealed record TypeDisplay(string Name)
{
    public string Locale { get; init; } = "en-US";

    public string? Description { get; init; }

    public string? LogoUri { get; init; }

    public string BackgroundColor { get; init; } = "#12107c";

    public string TextColor { get; init; } = "#FFFFFF";

    /// <summary>Labels by claim path.</summary>
    public IReadOnlyDictionary<string, string> Claims { get; init; } = new Dictionary<string, string>();
}

/// <summary>A credential type as its file gives it. Rules and the mapping are jq expressions over one record.</summary>
internal sealed record TypeDefinition(string Code, string SourceModel)
{
    public int ValidityDays { get; init; } = 365;

    public string SigningAlgorithm { get; init; } = "ES256";

    public string Format { get; init; } = "dc+sd-jwt";

    public bool AutoOffer { get; init; }

    public bool RequirePin { get; init; }

    public bool NeedsApproval { get; init; }

    public bool AllowRefresh { get; init; }

    public string? EligibleWhen { get; init; }

    public string? SuspendWhen { get; init; }

    /// <summary>Names the coded cause for an ineligible record.</summary>
    public string? RevocationCause { get; init; }

    /// <summary>The first day, or the moment, that a credential is valid.</summary>
    public string? NotBefore { get; init; }

    /// <summary>The last day, or the moment, that a credential may last to.</summary>
    public string? NotAfter { get; init; }

    public IReadOnlyList<TypeCheck> Checks { get; init; } = [];

    public string? Mapping { get; init; }

    public IReadOnlyList<string> AlwaysDisclosed { get; init; } = [];

    public IReadOnlyList<string> SelectivelyDisclosable { get; init; } = [];

    /// <summary>Claims whose change revokes nothing.</summary>
    public IReadOnlyList<string> CosmeticClaims { get; init; } = [];

    public IReadOnlyList<TypeDisplay> Display { get; init; } = [];
}
