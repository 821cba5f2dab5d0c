using Issuant.Application.Commands;
using Issuant.Application.Deliveries.Providers;
using Issuant.Application.Ledgers;
using Issuant.Application.Monitoring;
using Issuant.Application.Webhooks;
using Issuant.Domain;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Offers;
using Marten;
using Wolverine;
using Wolverine.Runtime;

namespace Issuant.Application.Deliveries;

/// <summary>Makes one attempt at a delivery, records what came of it, and schedules the next if there is to be one.</summary>
internal sealed class Courier(
    Ledger ledger, DossierReader reader, IDocumentStore store, Dispatcher dispatcher, Letters letters, Notices notices, IWolverineRuntime wolverine, TimeProvider clock)
{
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromHours(1);

    /// <summary>Says whether the delivery is done with.</summary>
    public async Task<Outcome<bool>> DeliverAsync(SendDelivery message, CancellationToken cancellation)
    {
        if (await WaitingAsync(message.DeliveryId, cancellation) is not { } delivery)
            return true;

        var attempt = await AttemptAsync(delivery, cancellation);
        // Not cancelled by a shutdown: a message that left unrecorded would be sent twice.
        var (recorded, isDone) = (await RecordAsync(delivery, attempt.Failure, message.By)).Value;
        if (recorded is not null)
            Telemetry.Reached(delivery.Channel, Delivery.Evolve(delivery, recorded).State);
        if (isDone)
            return true;

        var backOff = Pace.BackOff(message.Attempt, LongestBackOff);
        await new MessageBus(wolverine).ScheduleAsync(message with { Attempt = message.Attempt + 1 }, attempt.RetryAfter > backOff ? attempt.RetryAfter.Value : backOff);
        return false;
    }

    // The record is read after the wait for a turn, so that an offer which closed meanwhile is not sent.
    private async Task<Attempt> AttemptAsync(Delivery delivery, CancellationToken cancellation)
    {
        var held = await dispatcher.TurnAsync(delivery.Channel, cancellation);
        var dossier = await reader.ReadAsync(new Locator(RecordId: delivery.RecordId));
        if (dossier.Found is not { } found)
            return new(DeliveryFailure.PersonErased);

        var offer = delivery.OfferId is { } id ? found.File.Offer(id) : null;
        if (offer is not null && offer.StateAt(clock.GetUtcNow()) is not OfferState.Pending)
            return new(DeliveryFailure.OfferClosed);
        if (held is not null)
            return held;
        if (offer is null)
            return await dispatcher.PostAsync(await notices.WriteAsync(delivery, found, cancellation), cancellation);

        var addressee = new Addressee(found.Owner);
        var letter = delivery.Content is DeliveryContent.Pin
            ? letters.Pin(delivery.Channel, addressee, offer)
            : letters.Link(delivery.Channel, addressee, offer, dossier.Catalogue.Types[offer.Basis.Type].Current.Definition);
        return await dispatcher.SendAsync(delivery.Channel, addressee, letter, cancellation);
    }

    private Task<Outcome<(DomainEvent? Recorded, bool IsDone)>> RecordAsync(Delivery attempted, DeliveryFailure? failure, string by) =>
        ledger.DecideAsync<(DomainEvent?, bool)>(by, new Locator(RecordId: attempted.RecordId), async (dossier, change) =>
        {
            // An erased record has no revision left to guard it.
            if (dossier.Found is null)
            {
                await using var session = store.QuerySession();
                var stream = attempted.OfferId ?? attempted.RecordId;
                change.Expects = (stream, (await session.Events.FetchStreamStateAsync(stream))!.Version);
            }

            if (await WaitingAsync(attempted.Id, CancellationToken.None) is not { } delivery)
                return (null, true);
            if (DeliveryDecider.Conclude(delivery, failure, change.Stamp) is not { } outcome)
                return (null, false);

            change.Append(outcome);
            return (outcome, outcome is not DeliveryDelayed);
        }, CancellationToken.None);

    private async Task<Delivery?> WaitingAsync(Guid id, CancellationToken cancellation)
    {
        await using var session = store.QuerySession();
        return await session.LoadAsync<Delivery>(id, cancellation) is { } delivery && delivery.IsWaiting() ? delivery : null;
    }
}
