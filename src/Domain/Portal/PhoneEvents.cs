namespace Issuant.Domain.Portal;

/// <summary>What a person says of their phone.</summary>
internal abstract record PhoneEvent(Guid PersonId, Stamp Stamp) : DomainEvent(Stamp)
{
    private const int VersionDigit = 14;

    /// <summary>The person's id as a version 8 UUID, which no other id is. The stream of the id itself is for their erasure.</summary>
    internal override Guid StreamId => Guid.Parse(PersonId.ToString().Remove(VersionDigit, 1).Insert(VersionDigit, "8"));
}

/// <param name="NumberLost">Whether the SIM card went with it, so that someone else may read the person's SMS.</param>
[StoredAs("phone_reported_lost")]
internal sealed record PhoneReportedLost(Guid PersonId, bool NumberLost, Stamp Stamp) : PhoneEvent(PersonId, Stamp);

[StoredAs("phone_number_regained")]
internal sealed record PhoneNumberRegained(Guid PersonId, Stamp Stamp) : PhoneEvent(PersonId, Stamp);
