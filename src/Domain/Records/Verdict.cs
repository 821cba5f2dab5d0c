namespace Issuant.Domain.Records;

internal enum Standing
{
    Supported,
    Suspended,
    Unsupported,

    /// <summary>The type's rules or mapping failed on the record.</summary>
    Unreadable,
}

/// <summary>What one version of a type makes of a record.</summary>
internal sealed record Verdict(Standing Standing)
{
    public string Fingerprint { get; init; } = "";

    /// <summary>Fingerprints that the same claims had under earlier releases' rules.</summary>
    public IReadOnlyList<string> EarlierFingerprints { get; init; } = [];

    public DateTimeOffset? NotBefore { get; init; }

    public DateTimeOffset? NotAfter { get; init; }

    /// <summary>The coded cause, where the record is unsupported.</summary>
    public Cause Cause { get; init; } = Cause.Ineligible;

    /// <summary>A failed check or mapping. It stops new offers and credentials; a check ends none.</summary>
    public Refusal? Objection { get; init; }

    public Refusal? RefusalAt(DateTimeOffset now) => Objection ?? Standing switch
    {
        Standing.Supported when now >= NotAfter => new(RefusalCode.NotEligible, "The record's validity has ended."),
        Standing.Supported => null,
        Standing.Suspended => new(RefusalCode.NotEligible, "The record meets this type's suspend rule."),
        _ => new(RefusalCode.NotEligible, "The record is not eligible for this type."),
    };

    /// <summary>Wallets reject a credential that is not valid yet, and its offer would be spent.</summary>
    public Refusal? RefusalToOfferAt(DateTimeOffset now)
    {
        if (RefusalAt(now) is { } refusal)
            return refusal;

        if (NotBefore is not { } start || start <= now)
            return null;

        return new(RefusalCode.NotYetValid, $"The credential is not valid before {start:u}, so no wallet can take it.");
    }

    public bool GivesClaimsOf(Basis basis) =>
        Fingerprint == basis.Fingerprint || EarlierFingerprints.Contains(basis.Fingerprint);

    public DateTimeOffset Cap(DateTimeOffset time) => NotAfter < time ? NotAfter.Value : time;
}
