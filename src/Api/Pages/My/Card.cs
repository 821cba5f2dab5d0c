using System.Globalization;
using Issuant.Api.Portal;
using Issuant.Application.Portal;
using Issuant.Domain;
using Issuant.Domain.Issuances;
using Microsoft.AspNetCore.Html;

namespace Issuant.Api.Pages.My;

/// <summary>A holding in plain words: one state, one sentence, and at most one thing to do.</summary>
internal sealed class Card(Holding holding, Wording text, DateTimeOffset now)
{
    private const int MaxLength = 80;

    public Holding Holding => holding;

    public string? Title => Short(text.NameOf(holding.Type));

    public string[] About => [.. new[] { Short(holding.Program), Short(holding.Cycle) }.OfType<string>()];

    public string? Reference => Short(holding.RecordKey);

    public string State { get; } = holding.Credential?.StateAt(now) switch
    {
        CredentialState.Valid => "valid",
        CredentialState.Suspended => "suspended",
        _ when holding is { OpenOffer: not null, Obstacle: null } => "ready",
        _ when holding.Obstacle is RefusalCode.NotYetValid => "coming",
        CredentialState.Revoked => "revoked",
        CredentialState.Expired => "expired",
        _ => holding.Obstacle is RefusalCode.Held ? "suspended" : "ready",
    };

    public string Tone => State switch
    {
        "valid" => "good",
        "ready" => "new",
        "suspended" or "coming" => "paused",
        _ => "ended",
    };

    public HtmlString Icon => State switch
    {
        "valid" => Icons.Tick,
        "ready" => Icons.Plus,
        "suspended" => Icons.Pause,
        "expired" or "coming" => Icons.Clock,
        _ => Icons.Cross,
    };

    /// <summary>What waits for the person comes first, and what is over comes last.</summary>
    public int Rank => State is "valid" ? 1 : Action is not null ? 0 : State is "suspended" or "coming" ? 2 : 3;

    public string? Action => holding.Obstacle is not null ? null : State switch { "ready" => "cards.get", "valid" => "cards.move", _ => "cards.get-new" };

    public string Explanation => (State, holding.Credential) switch
    {
        ("valid", { Issuance.NotBefore: { } start }) when now < start => text.Dated("cards.starts-on", start),
        ("valid", { } credential) => text.Dated("cards.valid-until", credential.Issuance.ExpiresAt),
        ("coming", _) when holding.NotBefore is { } start => text.Dated("cards.get-from", start),
        _ when holding.Obstacle is RefusalCode.TooManyOffers => text["notice.too-many-offers"],
        ("expired", { } credential) => text.Dated("cards.ended-on", credential.Issuance.ExpiresAt),
        ("revoked", { Revocation.RevokedFor: Cause.PhoneLost }) when Action is not null => text["cards.phone-lost"],
        ("revoked", { Revocation.RevokedFor: Cause.Paid }) => text["cards.paid"],
        ("revoked", _) => text[Action is null ? "cards.revoked" : "cards.revoked-ask"],
        ("suspended", _) => text["cards.suspended"],
        _ => text["cards.ready"],
    };

    /// <summary>A registry's text can be long, and the page's weight is limited.</summary>
    public static string? Short(string? value) => value is { Length: > MaxLength } ? $"{value[..WholeLetters(value)]}…" : value;

    private static int WholeLetters(string value) => StringInfo.ParseCombiningCharacters(value).Last(start => start <= MaxLength);
}
