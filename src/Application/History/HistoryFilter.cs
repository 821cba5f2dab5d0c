using Issuant.Domain;

namespace Issuant.Application.History;

/// <summary>Which events are wanted. Every part that is given must hold.</summary>
internal sealed record HistoryFilter
{
    public const int MaxActorLength = 256;

    public Guid? Stream { get; init; }

    /// <summary>The person's records, offers and credentials.</summary>
    public Guid? PersonId { get; init; }

    /// <summary>The record, with its offers and credentials.</summary>
    public Guid? RecordId { get; init; }

    /// <summary>The credential, with the offer that it came of.</summary>
    public Guid? CredentialId { get; init; }

    public IReadOnlyList<string>? Kinds { get; init; }

    public string? Actor { get; init; }

    public DateTimeOffset? From { get; init; }

    /// <summary>Events stamped at this very time count.</summary>
    public DateTimeOffset? To { get; init; }

    public Refusal? Problem() => this switch
    {
        { Kinds: { } kinds } when !kinds.All(EventNames.Types.ContainsKey) =>
            Refusal.Invalid("kinds", $"Each must be one of {string.Join(", ", EventNames.Types.Keys.Order(StringComparer.Ordinal))}."),
        { Actor: { } actor } when actor.Length > MaxActorLength || actor.Any(char.IsControl) =>
            Refusal.Invalid("actor", $"Must be at most {MaxActorLength} characters, and hold no control character."),
        _ when From > To => Refusal.Invalid("from", "Must not be later than to."),
        _ => null,
    };
}
