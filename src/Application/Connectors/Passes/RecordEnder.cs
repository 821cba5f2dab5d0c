using Issuant.Application.Commands;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;
using Issuant.Application.Records;
using Issuant.Domain;
using Issuant.Domain.Revocations;

namespace Issuant.Application.Connectors.Passes;

/// <summary>Ends the record of a row that is gone, or that has another key now.</summary>
internal sealed class RecordEnder(RowStore store, CommandBus bus)
{
    public async Task EndAsync(Pass pass, FollowedModel model, RegistryRow row, CancellationToken cancellation)
    {
        if (row.Key is null || await HasNewRowAsync(row, row.Key, cancellation))
            return;

        var counts = pass.CountsOf(model);
        counts.Deleted++;
        if (pass.IsDryRun)
        {
            pass.Endings++;
            return;
        }

        var deletion = new DeleteRecord(model.Name, row.Key) { By = Actors.Connector };
        var outcome = await bus.SendAsync(deletion, cancellation);
        if (outcome.Refusal is null)
            counts.Revoked += outcome.Value.Count(happened => happened is CredentialRevoked);
    }

    // A row that was deleted and made again with its key is the same record.
    private async Task<bool> HasNewRowAsync(RegistryRow row, string key, CancellationToken cancellation) =>
        (await store.WithKeysAsync(row.Model, [key], cancellation)).Exists(other => other.Id != row.Id);
}
