using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;
using Issuant.Application.Ledgers;

namespace Issuant.Application.Connectors.Passes;

/// <summary>The sign-in and the plan, kept between passes so that a quiet poll makes few calls.</summary>
internal sealed class RegistrySession(
    RegistrySettings settings, OdooTransport transport, OdooClient odoo, DossierReader reader, TimeProvider clock)
{
    private ReadPlan? _plan;
    private bool _mayReadUuid;

    public string Protocol => transport.Protocol;

    public DateTimeOffset PlannedAt { get; private set; }

    public void Close() => _plan = null;

    public async Task<ReadPlan> PlanAsync(ConnectorState state, CancellationToken cancellation)
    {
        var catalogue = await reader.CatalogueAsync();
        if (_plan is { Problems: [] } && _plan.CatalogueVersion == catalogue.Version)
            return _plan;

        if (_plan is null)
        {
            await transport.SignInAsync(cancellation);
            _mayReadUuid = true;
        }

        PlannedAt = clock.GetUtcNow();
        return _plan = await new Planner(odoo, catalogue, cancellation).PlanAsync(state.Marks.Keys);
    }

    /// <summary>Asks which database answers, which also gives the registry's time.</summary>
    public async Task<(DatabaseIdentity Database, DateTimeOffset Now)> IdentifyAsync(CancellationToken cancellation)
    {
        var database = await DatabaseIdentity.ReadAsync(odoo, settings.Database, _mayReadUuid, cancellation);
        _mayReadUuid = database.Uuid is not null;
        return (database, transport.ServerTime);
    }
}
