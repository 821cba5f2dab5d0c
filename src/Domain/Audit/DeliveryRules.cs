using Issuant.Domain.Deliveries;
using Issuant.Domain.Offers;
using static Issuant.Domain.Audit.Rules;

namespace Issuant.Domain.Audit;

/// <summary>Keeps only what the rules need: which messages wait, and what each channel carried for an offer with a PIN.</summary>
internal sealed class DeliveryRules
{
    private readonly Dictionary<Guid, Guid> _streamOfWaiting = [];
    private readonly Dictionary<(Guid Offer, DeliveryChannel Channel), DeliveryContent> _carried = [];

    public string? Queued(RecordFiles files, DeliveryQueued queued)
    {
        if (files.WithPart(queued.RecordId) is not { } file || file.Record.Id != queued.RecordId)
            return "The log holds no record for it.";
        if (_streamOfWaiting.ContainsKey(queued.DeliveryId))
            return "It is queued already.";
        if (queued.Channel is DeliveryChannel.Webhook)
            return Unless(queued.OfferId is null && file.Credentials.Any(credential => credential.Id == queued.CredentialId), "Its record has no such credential.");

        return file.Offers.FirstOrDefault(offer => offer.Id == queued.OfferId) is not { Recorded: OfferState.Pending } pending
            ? "Its record has no such pending offer."
            : Unless(_carried.GetValueOrDefault((pending.Id, queued.Channel), queued.Content) == queued.Content, "One channel carries both the link and its PIN.");
    }

    public string? Attempted(DeliveryEvent attempted) =>
        Unless(_streamOfWaiting.TryGetValue(attempted.DeliveryId, out var stream) && stream == attempted.StreamId, "No such message was waiting.");

    public void Follow(RecordFiles files, DeliveryEvent happened)
    {
        if (happened is DeliveryQueued queued)
        {
            _streamOfWaiting[queued.DeliveryId] = queued.StreamId;
            if (queued.OfferId is { } id && files.WithPart(id)!.Offer(id).NeedsPin)
                _carried[(id, queued.Channel)] = queued.Content;
        }
        else if (happened is not DeliveryDelayed)
        {
            _streamOfWaiting.Remove(happened.DeliveryId);
        }
    }
}
