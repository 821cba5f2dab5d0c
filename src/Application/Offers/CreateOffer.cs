using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Records;
using Issuant.Application.Types;
using Issuant.Domain.Offers;

namespace Issuant.Application.Offers;

internal sealed record CreateOffer(string CredentialType, string RecordKey, bool? TxCode) : Command<Offer>;

internal sealed class CreateOfferValidator : AbstractValidator<CreateOffer>
{
    public CreateOfferValidator()
    {
        RuleFor(command => command.CredentialType).RequiredText(TypeDefinitionValidator.MaxCodeLength);
        RuleFor(command => command.RecordKey).RequiredText(RecordReader.MaxKeyLength);
    }
}

internal sealed class CreateOfferHandler(RecordOrders orders) : IHandler<CreateOffer, Offer>
{
    public Task<Outcome<Offer>> HandleAsync(CreateOffer command, CancellationToken cancellation) =>
        orders.DecideAsync<Offer>(command.By, command.CredentialType, command.RecordKey, (found, assessment, change) =>
        {
            var id = change.NewId();
            var refusal = change.Apply(OfferDecider.OfferByOperator(found.File, assessment.Type, assessment.Verdict, command.TxCode, id, change.Stamp));
            return Task.FromResult<Outcome<Offer>>(refusal is null ? found.File.After(change.Events).Offer(id) : refusal);
        }, cancellation);
}
