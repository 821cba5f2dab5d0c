using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Issuances;

namespace Issuant.Application.Issuances;

/// <summary>A wallet says what became of the credential that its offer gave.</summary>
internal sealed record ReportCredential(Guid OfferId, WalletReport Report) : Command<bool>;

internal sealed class ReportCredentialHandler(Ledger ledger) : IHandler<ReportCredential, bool>
{
    public Task<Outcome<bool>> HandleAsync(ReportCredential command, CancellationToken cancellation) =>
        ledger.DecideAsync<bool>(command.By, new Locator(OfferId: command.OfferId), (dossier, change) =>
        {
            if (dossier.Found?.File is not { } file || file.Offer(command.OfferId).CredentialId is not { } id)
                return Refusal.NotFound("credential");

            change.Append(IssuanceDecider.Report(file.Credential(id), command.Report, change.Stamp));
            return true;
        }, cancellation);
}
