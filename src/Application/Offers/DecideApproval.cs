using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Offers;

namespace Issuant.Application.Offers;

internal sealed record DecideApproval(Guid OfferId, bool Approve) : Command<Offer>;

internal sealed class DecideApprovalHandler(Ledger ledger) : IHandler<DecideApproval, Offer>
{
    public Task<Outcome<Offer>> HandleAsync(DecideApproval command, CancellationToken cancellation) =>
        ledger.DecideAsync<Offer>(command.By, new Locator(OfferId: command.OfferId), (dossier, change) =>
        {
            if (dossier.Found?.File is not { } file)
                return Refusal.NotFound("offer");

            var offer = file.Offer(command.OfferId);
            return change.Apply(command.Approve ? ApprovalDecider.Approve(offer, change.Stamp) : ApprovalDecider.Reject(file, offer, change.Stamp)) is { } refusal
                ? refusal
                : file.After(change.Events).Offer(offer.Id);
        }, cancellation);
}
