using Issuant.Domain.Catalogues;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;

namespace Issuant.Domain.Issuances;

/// <summary>Decides whether a credential may be signed, and gives the events that must go before its issuance.</summary>
internal static class IssuanceDecider
{
    public const int MaxCopies = 60;

    public static Decision Collect(RecordFile file, Offer offer, Verdict verdict, Stamp stamp)
    {
        if (!(stamp.At < offer.AwaitedUntil))
            return OfferDecider.Closed(offer, stamp.At);

        if (verdict.RefusalToOfferAt(stamp.At) is { } refusal)
            return refusal;

        return Decision.Accept(RevocationDecider.RevokeLive(file, offer.Basis.Type, Cause.Replaced, stamp));
    }

    /// <summary>An operator's order stands in for an offer: it replaces what the record had, and lifts a hold.</summary>
    public static Decision Order(RecordFile file, string type, Verdict verdict, Stamp stamp) => verdict.RefusalAt(stamp.At) ?? Decision.Accept(
    [
        .. OfferDecider.CancelOpen(file, type, Cause.Replaced, stamp),
        .. DueOffers.Unschedule(file.Record, type, stamp),
        .. RevocationDecider.RevokeLive(file, type, Cause.Replaced, stamp),
        .. Holds.Release(file.Record, type, stamp),
    ]);

    public static Decision Copy(Credential credential, int copies, SigningKey key, Verdict verdict, Stamp stamp) => credential switch
    {
        _ when credential.StateAt(stamp.At) is not CredentialState.Valid || key.Compromised is not null =>
            new Refusal(RefusalCode.OfferClosed, "The credential is no longer valid."),
        _ when credential.Issuance.Copies.Count + copies > MaxCopies => new Refusal(RefusalCode.TooManyCopies, $"One offer gives at most {MaxCopies} copies."),
        _ => verdict.RefusalAt(stamp.At) ?? Decision.Accept(),
    };

    /// <summary>Each report is kept once, so that a wallet cannot fill the history.</summary>
    public static IEnumerable<DomainEvent> Report(Credential credential, WalletReport report, Stamp stamp) =>
        credential.Reports?.Contains(report) is true ? [] : [new CredentialReported(credential.Id, report, stamp)];

    /// <summary>
    /// A minute back for slow clocks, then down to the hour, so that the time fingerprints nobody (RFC 9901 §10.1).
    /// </summary>
    public static DateTimeOffset IssuedAt(DateTimeOffset now)
    {
        var ticks = now.AddMinutes(-1).UtcTicks;
        return new(ticks - (ticks % TimeSpan.TicksPerHour), TimeSpan.Zero);
    }

    public static DateTimeOffset ExpiresAt(int validityDays, Verdict verdict, DateTimeOffset now)
    {
        var start = verdict.NotBefore > IssuedAt(now) ? verdict.NotBefore.Value : IssuedAt(now);
        var daysLeftInTheCalendar = (DateTimeOffset.MaxValue - start).Days;
        return verdict.Cap(start.AddDays(Math.Min(validityDays, daysLeftInTheCalendar)));
    }
}
