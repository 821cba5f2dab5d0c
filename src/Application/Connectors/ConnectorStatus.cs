using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Connectors.Stores;

namespace Issuant.Application.Connectors;

/// <summary>How the connector stands, as any node can tell.</summary>
/// <param name="Listed">How many rows are in each state but <see cref="RowState.Stored"/>.</param>
internal sealed record ConnectorStatus(
    RegistrySettings Settings,
    ConnectorState State,
    TimeSpan Lag,
    Waiting Waiting,
    IReadOnlyDictionary<RowState, int> Listed);

internal sealed class ConnectorStatusReader(
    StateStore states, GateStore gates, RowStore rows, TimeProvider clock, RegistrySettings? settings = null)
{
    /// <summary>Null if no registry is followed.</summary>
    public async Task<ConnectorStatus?> ReadAsync(CancellationToken cancellation)
    {
        if (settings is null)
            return null;

        var now = clock.GetUtcNow();
        var state = await states.LoadAsync(cancellation) ?? new() { FirstStartedAt = now };
        var waiting = await gates.WaitingAsync(cancellation);
        var listed = await rows.CountListedAsync(cancellation);
        return new(settings, state, state.LagAt(now), waiting, listed);
    }
}
