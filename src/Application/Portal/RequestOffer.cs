using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Domain.Offers;
using Issuant.Domain.Portal;

namespace Issuant.Application.Portal;

/// <summary>A person asks for a credential from a record of their own. The result is the open offer, new or not.</summary>
internal sealed record RequestOffer(Guid PersonId, Guid RecordId, string CredentialType) : Command<Offer>;

internal sealed class RequestOfferHandler(Ledger ledger, Assessor assessor) : IHandler<RequestOffer, Offer>
{
    public Task<Outcome<Offer>> HandleAsync(RequestOffer command, CancellationToken cancellation) =>
        ledger.DecideAsync<Offer>(command.By, new Locator(RecordId: command.RecordId), async (dossier, change) =>
        {
            if (dossier.Found is not { File.Record.Withdrawn: false } found || found.Owner.Id != command.PersonId
                || dossier.Catalogue.TypesOf(found.File.Record.Model).FirstOrDefault(known => known.Code == command.CredentialType) is not { } type)
                return Refusal.NotFound("record");

            var verdict = await assessor.VerdictToOfferAsync(dossier.Catalogue, type.Current, found, cancellation);
            return change.Apply(PersonDecider.RequestOffer(found.File, type.Current, verdict, change.NewId(), change.Stamp)) is { } refusal
                ? refusal
                : found.File.After(change.Events).OpenOffer(type.Code, change.Now)!;
        }, cancellation);
}
