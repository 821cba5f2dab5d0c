using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Domain.Issuances;
using Issuant.Formats.Jose;

namespace Issuant.Application.Issuances;

/// <summary>A wallet with an access token and a verified proof asks for its credential, or for another copy of it.</summary>
internal sealed record CollectCredential(Guid OfferId, string Type, PublicJwk HolderKey, SpentProof Proof) : Command<SignedCredential>;

internal sealed class CollectCredentialHandler(Ledger ledger, Assessor assessor, CredentialSigner signer, PublicUrls urls)
    : IHandler<CollectCredential, SignedCredential>
{
    public Task<Outcome<SignedCredential>> HandleAsync(CollectCredential command, CancellationToken cancellation) =>
        ledger.DecideAsync<SignedCredential>(command.By, new Locator(OfferId: command.OfferId), async (dossier, change) =>
        {
            if (dossier.Found is not { } found)
                return Refusal.NotFound("offer");
            if (!dossier.Catalogue.Types.TryGetValue(command.Type, out var type))
                return new Refusal(RefusalCode.UnknownType, "This issuer has no such credential.");

            var offer = found.File.Offer(command.OfferId);
            if (offer.Basis.Type != type.Code)
                return new Refusal(RefusalCode.WrongCredentialType, "The access token is for another credential.");

            var onFile = found.Owner.HolderOnFile(urls);
            if (onFile.RefuseOther(command.HolderKey) is { } stranger)
                return stranger;

            var holder = onFile with { Key = command.HolderKey };
            var original = offer.CredentialId is { } issued ? found.File.Credential(issued) : null;
            var assessment = await assessor.AssessAsync(
                dossier.Catalogue, original is null ? type.Current : type.Version(original.Issuance.Basis.TypeVersion), found, cancellation);

            var decision = original is null
                ? IssuanceDecider.Collect(found.File, offer, assessment.Verdict, change.Stamp)
                : IssuanceDecider.Copy(original, dossier.Catalogue.Key(original.Issuance.KeyId), assessment.Verdict, change.Stamp);
            if (change.Apply(decision) is { } refusal)
                return refusal;

            change.Proof = command.Proof;
            return original is null
                ? await signer.IssueAsync(found, assessment, holder, offer.Id, change, cancellation)
                : await signer.CopyAsync(original, found.Owner, assessment, holder, change, cancellation);
        }, cancellation);
}
