namespace Issuant.Domain.Erasures;

/// <summary>The person's key and look-ups were deleted in the same commit.</summary>
[StoredAs("person_erased")]
internal sealed record PersonErased(Guid PersonId, Stamp Stamp) : DomainEvent(Stamp), IOpensStream
{
    internal override Guid StreamId => PersonId;
}

/// <summary>Somebody who was erased may be registered again. It says nothing of who.</summary>
[StoredAs("erasure_lifted")]
internal sealed record ErasureLifted(Guid LiftId, Stamp Stamp) : DomainEvent(Stamp), IOpensStream
{
    internal override Guid StreamId => LiftId;
}
