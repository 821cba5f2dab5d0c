using Issuant.Domain.Records;
using Issuant.Domain.Types;

namespace Issuant.Domain.Catalogues;

internal abstract record CatalogueEvent(Stamp Stamp) : DomainEvent(Stamp)
{
    internal override Guid StreamId => Catalogue.StreamId;
}

[StoredAs("model_defined")]
internal sealed record ModelDefined(SourceModel Model, Stamp Stamp) : CatalogueEvent(Stamp);

[StoredAs("type_defined")]
internal sealed record TypeDefined(int Version, TypeDefinition Definition, Stamp Stamp) : CatalogueEvent(Stamp);

/// <summary>Nothing more is offered or issued until it is defined again. Its credentials still follow their records.</summary>
[StoredAs("type_retired")]
internal sealed record TypeRetired(string Code, Stamp Stamp) : CatalogueEvent(Stamp);

/// <summary>From here on this key signs for its algorithm. Its private half is in the vault.</summary>
[StoredAs("signing_key_added")]
internal sealed record SigningKeyAdded(Guid KeyId, string Algorithm, string PublicJwk, Stamp Stamp) : CatalogueEvent(Stamp);

[StoredAs("signing_key_compromised")]
internal sealed record SigningKeyCompromised(Guid KeyId, Stamp Stamp) : CatalogueEvent(Stamp);

/// <summary>The key is 256 random bits, so its SHA-256 <paramref name="Hash"/> opens no door.</summary>
[StoredAs("api_key_created")]
internal sealed record ApiKeyCreated(Guid KeyId, string Name, Role Role, string Hash, Stamp Stamp) : CatalogueEvent(Stamp);

[StoredAs("api_key_revoked")]
internal sealed record ApiKeyRevoked(Guid KeyId, Stamp Stamp) : CatalogueEvent(Stamp);
