using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain.Catalogues;
using Issuant.Formats.Jose;

namespace Issuant.Application.Signing;

/// <summary>Makes a new key for each algorithm in use, and gives the ES256 one.</summary>
internal sealed record RotateSigningKey : Command<SigningKey>;

internal sealed class RotateSigningKeyHandler(Ledger ledger, Signers signers) : IHandler<RotateSigningKey, SigningKey>
{
    public Task<Outcome<SigningKey>> HandleAsync(RotateSigningKey command, CancellationToken cancellation) =>
        ledger.DecideAsync<SigningKey>(command.By, Locator.None, async (dossier, change) =>
        {
            var catalogue = dossier.Catalogue;
            foreach (var algorithm in dossier.Catalogue.SigningKeys.Select(key => key.Algorithm).Append(Algorithms.ES256).Distinct())
            {
                var added = await signers.GenerateAsync(algorithm, change, cancellation);
                change.Append(added);
                catalogue = catalogue.Evolve(added);
            }

            return catalogue.CurrentKey(Algorithms.ES256)!;
        }, cancellation);
}
