namespace Issuant.Domain.Connectors;

/// <summary>What the connector does only on an operator's word.</summary>
internal enum ApprovalKind
{
    Offers,
    Endings,
    Database,
}

/// <param name="Rows">How many of the registry's rows it covers.</param>
[StoredAs("registry_approved")]
internal sealed record RegistryApproved(Guid ApprovalId, ApprovalKind Kind, int Rows, Stamp Stamp)
    : DomainEvent(Stamp), IOpensStream
{
    internal override Guid StreamId => ApprovalId;
}
