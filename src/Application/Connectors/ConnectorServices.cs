using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Connectors.Passes;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;
using Microsoft.Extensions.DependencyInjection;

namespace Issuant.Application.Connectors;

internal static class ConnectorServices
{
    /// <param name="settings">Null if no registry is followed.</param>
    public static void AddConnector(this IServiceCollection services, RegistrySettings? settings)
    {
        services.AddSingleton<RowStore>();
        services.AddSingleton<GateStore>();
        services.AddSingleton<StateStore>();
        services.AddSingleton<PassRequests>();
        services.AddSingleton<ConnectorStatusReader>();
        if (settings is null)
            return;

        services.AddSingleton(settings);
        services.AddSingleton<OdooTransport>();
        services.AddSingleton<OdooClient>();
        services.AddSingleton<RowReader>();
        services.AddSingleton<RecordEnder>();
        services.AddSingleton<MissingRows>();
        services.AddSingleton<HiddenLinks>();
        services.AddSingleton<RowKeys>();
        services.AddSingleton<RowWriter>();
        services.AddSingleton<Poller>();
        services.AddSingleton<ModelSweep>();
        services.AddSingleton<GatedWork>();
        services.AddSingleton<RegistrySession>();
        services.AddSingleton<PassRunner>();
        services.AddHostedService<Connector>();
    }
}
