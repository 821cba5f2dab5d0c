using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Domain.Offers;

namespace Issuant.Application.Offers;

/// <summary>Closes an offer whose token ran out unused. The result says whether anything was left to do.</summary>
internal sealed record LapseOffer(Guid OfferId) : Command<bool>;

internal sealed class LapseOfferHandler(Ledger ledger, Assessor assessor) : IHandler<LapseOffer, bool>
{
    public Task<Outcome<bool>> HandleAsync(LapseOffer command, CancellationToken cancellation) =>
        ledger.DecideAsync<bool>(command.By, new Locator(OfferId: command.OfferId), async (dossier, change) =>
        {
            if (dossier.Found is not { } found)
                return Refusal.NotFound("offer");

            var offer = found.File.Offer(command.OfferId);
            var type = dossier.Catalogue.Types[offer.Basis.Type].Current;
            var verdict = await assessor.VerdictToOfferAsync(dossier.Catalogue, type, found, cancellation);
            change.Apply(OfferDecider.Lapse(found.File, offer, type, verdict, change.NewId(), change.Stamp));
            return change.Events.Count > 0;
        }, cancellation);
}
