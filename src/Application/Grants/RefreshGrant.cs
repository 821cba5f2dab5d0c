using Issuant.Application.Commands;
using Issuant.Application.Issuances;
using Issuant.Application.Ledgers;
using Issuant.Application.People;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Domain.Offers;

namespace Issuant.Application.Grants;

internal sealed record RefreshGrant(RefreshToken Token) : Command<Grant>;

internal sealed class RefreshGrantHandler(Ledger ledger, Assessor assessor, SpentIds spent, Contacts contacts) : IHandler<RefreshGrant, Grant>
{
    private static readonly Refusal Dead = new(RefusalCode.OfferClosed, "The refresh token has ended.");

    public async Task<Outcome<Grant>> HandleAsync(RefreshGrant command, CancellationToken cancellation)
    {
        var token = command.Token;
        var outcome = await ledger.DecideAsync<Grant>(command.By, new Locator(OfferId: token.OfferId), async (dossier, change) =>
        {
            if (dossier.Found is not { } found || found.File.Offer(token.OfferId) is var offer && Grant.GenerationOf(found, offer) != token.Generation)
                return Dead;

            var type = dossier.Catalogue.Types[offer.Basis.Type].Current;
            if (offer.Deferral is not null && change.Now < offer.AwaitedUntil)
                return Grant.For(found, offer, type.Definition, change);
            if (token.Jkt is null || offer is { CredentialId: null, Origin: not OfferOrigin.Refresh })
                return Dead;

            var (id, verdict) = (change.NewId(), await assessor.VerdictToOfferAsync(dossier.Catalogue, type, found, cancellation));
            change.Proofs = [SpentIds.Until(token.Id, token.ExpiresAt)];
            // Stored again unchanged, so that a lost-phone report since the read overtakes this commit.
            change.NewProfile = new(found.Owner.Id, found.Owner.Revision, found.Owner.SealedProfile!, contacts.LookupsOf(found.Owner.Profile()));
            return change.Apply(RenewalDecider.Renew(found.File, type, verdict, id, change.Stamp)) is { } refusal
                ? refusal
                : Grant.For(found, found.File.After(change.Events).Offer(id), type.Definition, change);
        }, cancellation);

        // A token for the same offer has no event to share a commit with.
        return outcome.Refusal is null && outcome.Value.OfferId == token.OfferId && !await spent.TrySpendAsync(token.Id, token.ExpiresAt, cancellation) ? Dead : outcome;
    }
}
