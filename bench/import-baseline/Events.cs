namespace Issuant.Baseline;

public sealed record RecordStored(Guid Id, string Content, DateTimeOffset At);

public sealed record OfferMade(Guid Id, Guid RecordId, string Fingerprint, DateTimeOffset At);
