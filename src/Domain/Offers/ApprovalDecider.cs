using Issuant.Domain.Records;

namespace Issuant.Domain.Offers;

/// <summary>For types whose every credential needs a member of staff to say yes.</summary>
internal static class ApprovalDecider
{
    public const int MaxRequests = 10;

    /// <summary>How long staff have to answer, and then how long the wallet has to come back.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromDays(7);

    public static Decision Defer(Offer offer, Verdict verdict, Sealed keys, Stamp stamp) =>
        !(stamp.At < offer.AwaitedUntil) ? OfferDecider.Closed(offer, stamp.At)
        : offer.Deferral?.Requests >= MaxRequests ? new Refusal(RefusalCode.TooManyCopies, "Ask the deferred endpoint for this credential.")
        : verdict.RefusalAt(stamp.At) ?? Decision.Accept(new OfferDeferred(offer.Id, keys, offer.Deferral is null ? stamp.At + Patience : offer.AwaitedUntil.Value, stamp));

    /// <summary>The approval is of this offer, so new claims, which replace the offer, need another.</summary>
    public static Decision Approve(Offer offer, Stamp stamp) => NotWaiting(offer, stamp) ?? Decision.Accept(new OfferApproved(offer.Id, stamp.At + Patience, stamp));

    public static Decision Reject(RecordFile file, Offer offer, Stamp stamp) =>
        NotWaiting(offer, stamp) ?? Decision.Accept([new OfferCancelled(offer.Id, Cause.Operator, stamp), .. Holds.Place(file.Record, offer.Basis.Type, stamp)]);

    /// <summary>A field that only a newer version of the type reads can change without replacing the offer.</summary>
    public static Refusal? Outgrown(Offer offer, RegistryRecord record, Verdict verdict) =>
        offer.Approved && record.Version != offer.Basis.RecordVersion && !verdict.GivesClaimsOf(offer.Basis)
            ? new(RefusalCode.OfferClosed, "The claims are no longer those that were approved.")
            : null;

    private static Refusal? NotWaiting(Offer offer, Stamp stamp) => offer.AwaitsApprovalAt(stamp.At) ? null : new(RefusalCode.NotAwaitingApproval, "The offer is not waiting for approval.");
}
