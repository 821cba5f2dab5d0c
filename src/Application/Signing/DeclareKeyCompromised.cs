using Issuant.Application.Batches;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Batches;
using Issuant.Domain.Catalogues;

namespace Issuant.Application.Signing;

/// <summary>
/// Withdraws a key at once, and gives the batch that revokes what it signed. No issuance slips past that batch: one
/// that was decided before this commit loses its own, and is signed again with the new key.
/// </summary>
internal sealed record DeclareKeyCompromised(Guid KeyId) : Command<BatchJob>;

internal sealed class DeclareKeyCompromisedHandler(Ledger ledger, Signers signers) : IHandler<DeclareKeyCompromised, BatchJob>
{
    public Task<Outcome<BatchJob>> HandleAsync(DeclareKeyCompromised command, CancellationToken cancellation) =>
        ledger.DecideAsync<BatchJob>(command.By, Locator.None, async (dossier, change) =>
        {
            if (dossier.Catalogue.SigningKeys.Find(known => known.Id == command.KeyId) is not { } key)
                return Refusal.NotFound("signing key");
            if (key.Compromised is not null)
                return new Refusal(RefusalCode.AlreadyRevoked, "The key is already withdrawn.");

            if (dossier.Catalogue.CurrentKey(key.Algorithm) == key)
                change.Append(await signers.GenerateAsync(key.Algorithm, change, cancellation));
            change.Append(new SigningKeyCompromised(key.Id, change.Stamp));
            return change.StartAtOnce(BatchAction.WithdrawKey, new(KeyId: key.Id));
        }, cancellation);
}
