namespace Issuant.Domain;

/// <summary>What a rule decided. A refusal can still record events, as a wrong PIN does.</summary>
internal sealed record Decision(IReadOnlyList<DomainEvent> Events, Refusal? Refusal)
{
    public static Decision Accept(params IEnumerable<DomainEvent> events) => new([.. events], null);

    public static Decision Refuse(Refusal refusal, params IEnumerable<DomainEvent> events) => new([.. events], refusal);

    public static implicit operator Decision(Refusal refusal) => Refuse(refusal);
}
