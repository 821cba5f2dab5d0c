using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Offers;
using Issuant.Projections.Deliveries;
using Marten;

namespace Issuant.Application.Deliveries;

/// <summary>Sends a pending offer again, to the contact details that the person has now.</summary>
internal sealed record ResendOffer(Guid OfferId) : Command<Offer>;

internal sealed class ResendOfferHandler(Ledger ledger, DeliveryPlanner planner, IDocumentStore store) : IHandler<ResendOffer, Offer>
{
    public Task<Outcome<Offer>> HandleAsync(ResendOffer command, CancellationToken cancellation) =>
        ledger.DecideAsync<Offer>(command.By, new Locator(OfferId: command.OfferId), async (dossier, change) =>
        {
            if (dossier.Found is not { } found)
                return Refusal.NotFound("offer");

            await using var session = store.QuerySession();
            var (offer, earlier) = (found.File.Offer(command.OfferId), await session.DeliveriesOfAsync([command.OfferId], cancellation));
            return change.Apply(DeliveryDecider.Resend(offer, planner.Reachable(found.Owner), earlier, change.NewId, change.Stamp)) is { } refusal ? refusal : offer;
        }, cancellation);
}
