using Issuant.Domain.Offers;

namespace Issuant.Domain.Deliveries;

internal static class DeliveryDecider
{
    public const int MaxForOneOffer = 30;
    public static readonly TimeSpan Patience = TimeSpan.FromDays(3);

    // Email carries a link best, because it holds the QR code too.
    private static readonly DeliveryChannel[] BestForPins = [DeliveryChannel.Sms, DeliveryChannel.Push, DeliveryChannel.Email];

    /// <summary>Every channel carries the link, but for one that carries the PIN. No channel ever carries both for one offer.</summary>
    public static DeliveryQueued[] Plan(Offer offer, IReadOnlyList<DeliveryChannel> reachable, IReadOnlyList<Delivery> earlier, Func<Guid> newId, Stamp stamp)
    {
        bool Carried(DeliveryChannel channel, DeliveryContent content) => earlier.Any(sent => sent.Channel == channel && sent.Content == content);
        DeliveryChannel[] ForLink(DeliveryChannel? except) => [.. reachable.Where(channel => channel != except && !Carried(channel, DeliveryContent.Pin))];

        var forPin = BestForPins.Where(channel => offer.NeedsPin && reachable.Contains(channel) && !Carried(channel, DeliveryContent.Link) && ForLink(channel) is not [])
            .OrderByDescending(channel => Carried(channel, DeliveryContent.Pin)).Cast<DeliveryChannel?>().FirstOrDefault();

        return
        [
            .. reachable.Where(channel => channel == forPin || !Carried(channel, DeliveryContent.Pin)).Select(channel =>
                new DeliveryQueued(newId(), offer.Basis.RecordId, offer.Id, null, channel, channel == forPin ? DeliveryContent.Pin : DeliveryContent.Link, stamp)),
        ];
    }

    public static Decision Resend(Offer offer, IReadOnlyList<DeliveryChannel> reachable, IReadOnlyList<Delivery> earlier, Func<Guid> newId, Stamp stamp)
    {
        if (offer.StateAt(stamp.At) is not OfferState.Pending)
            return OfferDecider.Closed(offer, stamp.At);

        var planned = Plan(offer, reachable, earlier, newId, stamp);
        DeliveryQueued[] fresh = [.. planned.Where(next => !earlier.Any(sent => sent.Channel == next.Channel && sent.IsWaiting()))];
        return planned is [] ? new Refusal(RefusalCode.NothingToSend, "No configured channel can carry the link to this person. Hand it over.")
            : fresh is [] ? new Refusal(RefusalCode.NothingToSend, "Its messages are still waiting to be sent.")
            : earlier.Count + fresh.Length > MaxForOneOffer ? new Refusal(RefusalCode.NothingToSend, $"One offer makes at most {MaxForOneOffer} messages. Make a new offer.")
            : Decision.Accept(fresh);
    }

    /// <summary>What an attempt leaves in the history. With no failure, the provider took the message.</summary>
    public static DeliveryEvent? Conclude(Delivery delivery, DeliveryFailure? failure, Stamp stamp) => failure switch
    {
        _ when !delivery.IsWaiting() => null,
        null => new DeliverySent(delivery.Id, delivery.RecordId, delivery.OfferId, stamp),
        DeliveryFailure.OfferClosed or DeliveryFailure.PersonErased => new DeliveryDropped(delivery.Id, delivery.RecordId, delivery.OfferId, failure.Value, stamp),
        { } cause when !MayPass(cause) || stamp.At - delivery.Queued.At >= Patience => new DeliveryFailed(delivery.Id, delivery.RecordId, delivery.OfferId, cause, stamp),
        { } cause => delivery.State is DeliveryState.Queued ? new DeliveryDelayed(delivery.Id, delivery.RecordId, delivery.OfferId, cause, stamp) : null,
    };

    public static bool MayPass(DeliveryFailure failure) => failure is DeliveryFailure.Deferred || MeetsEveryMessage(failure);

    public static bool MeetsEveryMessage(DeliveryFailure failure) => failure is DeliveryFailure.Unavailable or DeliveryFailure.RateLimited or DeliveryFailure.Unauthorized;

    public static bool StaffMustHandOverPin(Offer offer, IEnumerable<Delivery> deliveries, DateTimeOffset now) =>
        offer.NeedsPin && offer.StateAt(now) is OfferState.Pending
        && !deliveries.Any(delivery => delivery is { Content: DeliveryContent.Pin, State: not (DeliveryState.Failed or DeliveryState.Dropped) });
}
