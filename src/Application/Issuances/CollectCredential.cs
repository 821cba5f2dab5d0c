using Issuant.Application.Commands;
using Issuant.Application.CredentialFormats;
using Issuant.Application.Ledgers;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Types;

namespace Issuant.Application.Issuances;

/// <summary>
/// A wallet with an access token and verified proofs asks for its credential, or for more copies of it. The result
/// is null while the credential waits for approval.
/// </summary>
/// <param name="Format">As the request named it, if it did.</param>
/// <param name="AskedAs">An older name to sign under, if it is one of the type's format.</param>
internal sealed record CollectCredential(Guid OfferId, string Type, string? Format, string? AskedAs, IReadOnlyList<WalletKey> Keys, IReadOnlyList<SpentProof> Proofs) : Command<SignedCredential?>;

/// <summary>The wallet comes back for a credential that had to wait.</summary>
internal sealed record CollectDeferred(Guid OfferId, string? Format) : Command<SignedCredential?>;

internal sealed class CollectCredentialHandler(Ledger ledger, Assessor assessor, CredentialSigner signer, FormatShelf formats, PublicUrls urls)
    : IHandler<CollectCredential, SignedCredential?>, IHandler<CollectDeferred, SignedCredential?>
{
    public Task<Outcome<SignedCredential?>> HandleAsync(CollectCredential command, CancellationToken cancellation) =>
        ledger.DecideAsync<SignedCredential?>(command.By, new Locator(OfferId: command.OfferId), async (dossier, change) =>
        {
            if (dossier.Found is not { } found)
                return Refusal.NotFound("offer");
            if (!dossier.Catalogue.Types.TryGetValue(command.Type, out var type))
                return new Refusal(RefusalCode.UnknownType, "This issuer has no such credential.");
            if (command.Format is { } format && formats.Find(format) != formats.Of(type.Current.Definition))
                return new Refusal(RefusalCode.UnknownType, "This issuer has no such credential in that format.");

            var offer = found.File.Offer(command.OfferId);
            if (offer.Basis.Type != type.Code)
                return new Refusal(RefusalCode.WrongCredentialType, "The access token is for another credential.");

            change.Proofs = command.Proofs;
            return await DecideAsync(found, offer, command.Keys, command.AskedAs, change, cancellation);
        }, cancellation);

    public Task<Outcome<SignedCredential?>> HandleAsync(CollectDeferred command, CancellationToken cancellation) =>
        ledger.DecideAsync<SignedCredential?>(command.By, new Locator(OfferId: command.OfferId), async (dossier, change) =>
        {
            if (dossier.Found is not { } found || found.File.Offer(command.OfferId) is not { Deferral: { } deferral, CredentialId: null } offer)
                return new Refusal(RefusalCode.UnknownTransaction, "This transaction is unknown, or its credential was collected.");
            if (!offer.Approved && change.Now < offer.AwaitedUntil)
                return (SignedCredential?)null;

            var keys = DeferredKeys.Parse(found.Owner.OpenJson(deferral.Keys, $"deferred/{offer.Id}"));
            return await DecideAsync(found, offer, keys, command.Format, change, cancellation);
        }, cancellation);

    private async Task<Outcome<SignedCredential?>> DecideAsync(OpenFile found, Offer offer, IReadOnlyList<WalletKey> keys, string? askedAs, Change change, CancellationToken cancellation)
    {
        // Fewer credentials than proofs are allowed (OpenID4VCI §8.3): one a key, and only for the wallet on file.
        var (catalogue, onFile) = (change.Read.Catalogue, found.Owner.HolderOnFile(urls));
        WalletKey[] allowed = [.. keys.DistinctBy(key => key.Key).Where(key => onFile.RefuseOther(key.Key) is null)];
        if (allowed is [])
            return onFile.RefuseOther(keys[0].Key)!;

        var type = catalogue.Types[offer.Basis.Type];
        var order = new CopyOrder([.. allowed.Select(key => onFile with { Key = key.Key, Kid = key.Kid })], askedAs);
        if (offer.CredentialId is { } issued)
        {
            var original = found.File.Credential(issued);
            var asBefore = await assessor.AssessAsync(catalogue, type.Version(original.Issuance.Basis.TypeVersion), found, cancellation);
            return IssuanceDecider.Copy(original, allowed.Length, catalogue.Key(original.Issuance.KeyId), asBefore.Verdict, change.Stamp).Refusal is { } noCopy
                ? noCopy
                : await signer.CopyAsync(original, found.Owner, asBefore, order, change, cancellation);
        }

        var assessment = await assessor.AssessAsync(catalogue, type.Current, found, cancellation);
        if (WasSentEarlyByRelease(offer, type, assessment.Verdict, change.Now))
            assessment = assessment with { Verdict = assessment.Verdict with { NotBefore = null } };

        if (type.Current.Definition.NeedsApproval && !offer.Approved)
        {
            var sealedKeys = found.Owner.SealJson(DeferredKeys.ToJson(allowed), $"deferred/{offer.Id}");
            return change.Apply(ApprovalDecider.Defer(offer, assessment.Verdict, sealedKeys, change.Stamp)) is { } noWait
                ? noWait
                : (Outcome<SignedCredential?>)(SignedCredential?)null;
        }

        if (ApprovalDecider.Outgrown(offer, found.File.Record, assessment.Verdict) is { } unapproved)
            return unapproved;

        return change.Apply(IssuanceDecider.Collect(found.File, offer, assessment.Verdict, change.Stamp)) is { } refusal
            ? refusal
            : await signer.IssueAsync(found, assessment, order, offer.Id, change, cancellation);
    }

    // An earlier release sent offers before their first day. They still give what it promised: a credential with no
    // nbf, which a wallet takes.
    private static bool WasSentEarlyByRelease(Offer offer, CredentialType type, Verdict verdict, DateTimeOffset now) =>
        now < verdict.NotBefore && BuiltIns.SuccessorOf(type.Version(offer.Basis.TypeVersion)) is not null;
}
