using Issuant.Application.Commands;
using Issuant.Application.Signing;
using Issuant.Application.Storage;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Microsoft.Extensions.Hosting;

namespace Issuant.Application.Restores;

/// <summary>
/// A restored database has forgotten which status indexes were given out after its backup, and would give them out
/// again. Each list belongs to one signing key, so rotating the keys before the first issuance starts fresh lists.
/// </summary>
internal sealed class FreshLists(AcceptedRestores restores, Database database, CommandBus bus) : IHostedService
{
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        if (await restores.LatestAsync(cancellationToken) is not { } restore)
            return;

        var rotations = await database.Shared.QueryAsync(
            "select from issuant.mt_events where stream_id = $1 and type = 'signing_key_added' and seq_id > $2", [Catalogue.StreamId, restore.LastSequence], _ => true, cancellationToken);
        if (rotations is [])
            _ = (await bus.SendAsync(new RotateSigningKey { By = Actors.System }, cancellationToken)).Value;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
