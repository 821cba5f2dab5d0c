using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Grants;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Offers;

namespace Issuant.Application.Offers;

/// <param name="AskedTypes">The types named in <c>authorization_details</c>, if the wallet sent any.</param>
internal sealed record RedeemOffer(string Code, string? TxCode, IReadOnlyList<string> AskedTypes) : Command<Grant>;

internal sealed class RedeemOfferValidator : AbstractValidator<RedeemOffer>
{
    public RedeemOfferValidator()
    {
        RuleFor(command => command.Code).RequiredText(256).OverridePropertyName("pre-authorized_code");
        RuleFor(command => command.TxCode).Text(64).OverridePropertyName("tx_code");
    }
}

internal sealed class RedeemOfferHandler(Ledger ledger, OfferSecrets secrets) : IHandler<RedeemOffer, Grant>
{
    public async Task<Outcome<Grant>> HandleAsync(RedeemOffer command, CancellationToken cancellation)
    {
        if (secrets.OfferOfCode(command.Code) is not { } id)
            return Refusal.NotFound("offer");

        return await ledger.DecideAsync<Grant>(command.By, new Locator(OfferId: id), (dossier, change) =>
        {
            if (dossier.Found?.File.Offer(id) is not { } offer)
                return Refusal.NotFound("offer");
            if (command.AskedTypes.Any(type => type != offer.Basis.Type))
                return new Refusal(RefusalCode.WrongCredentialType, "The offer is for another credential.");

            return change.Apply(OfferDecider.Redeem(offer, secrets.Try(id, command.TxCode), change.Stamp)) is { } refusal
                ? refusal
                : Grant.For(dossier.Found, offer, dossier.Catalogue.Types[offer.Basis.Type].Current.Definition, change);
        }, cancellation);
    }
}
