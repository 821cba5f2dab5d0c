using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Records;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Domain.Issuances;
using Issuant.Formats.Dids;

namespace Issuant.Application.Issuances;

/// <summary>Issues on an operator's word, with no wallet.</summary>
internal sealed record IssueCredential(string CredentialType, string RecordKey, string? HolderDid) : Command<SignedCredential>;

internal sealed class IssueCredentialValidator : AbstractValidator<IssueCredential>
{
    public IssueCredentialValidator(PublicUrls urls)
    {
        RuleFor(command => command.CredentialType).RequiredText(TypeDefinitionValidator.MaxCodeLength);
        RuleFor(command => command.RecordKey).RequiredText(RecordReader.MaxKeyLength);
        RuleFor(command => command.HolderDid).Custom((did, context) =>
        {
            if (did is not null && Holders.ProblemWith(did, urls) is { } problem)
                context.AddFailure(problem);
        });
    }
}

internal sealed class IssueCredentialHandler(RecordOrders orders, CredentialSigner signer, PublicUrls urls) : IHandler<IssueCredential, SignedCredential>
{
    public Task<Outcome<SignedCredential>> HandleAsync(IssueCredential command, CancellationToken cancellation) =>
        orders.DecideAsync<SignedCredential>(command.By, command.CredentialType, command.RecordKey, async (found, assessment, change) =>
        {
            var holder = Choose(found.Owner.HolderOnFile(urls), command.HolderDid);
            if ((holder.Refusal ?? change.Apply(IssuanceDecider.Order(found.File, assessment.Type.Code, assessment.Verdict, change.Stamp))) is { } refusal)
                return refusal;

            return await signer.IssueAsync(found, assessment, new([holder.Value]), offerId: null, change, cancellation);
        }, cancellation);

    private Outcome<Holder> Choose(Holder onFile, string? did)
    {
        if (did is null || did == onFile.Did)
            return onFile;
        if (did.StartsWith(urls.BeneficiaryDidPrefix, StringComparison.Ordinal))
            return new Refusal(RefusalCode.WrongHolder, "That is not this person's DID.");

        var key = KeyDid.Resolve(did);
        return onFile.RefuseOther(key) is { } refusal ? refusal : new Holder(did.Split('#')[0], key);
    }
}
