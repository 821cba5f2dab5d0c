using Issuant.Application.People;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Records;

namespace Issuant.Application.Ledgers;

/// <summary>Which record a command is about, if any, and which person it names.</summary>
internal readonly record struct Locator(
    Guid? RecordId = null, Guid? OfferId = null, Guid? CredentialId = null, Guid? RecordLookup = null, Guid? PersonLookup = null)
{
    public static Locator None => default;
}

internal sealed record OpenFile(RecordFile File, Person Owner, long Revision);

/// <summary>All that a command may decide on, as of one instant.</summary>
internal sealed record Dossier(Catalogue Catalogue, OpenFile? Found, Person? Named, bool NamedIsErased = false);
