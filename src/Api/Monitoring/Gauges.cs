using System.Diagnostics;
using System.Diagnostics.Metrics;
using Issuant.Application.Connectors;
using Issuant.Application.Connectors.Stores;
using Issuant.Application.Deliveries;
using Issuant.Application.Monitoring;
using Npgsql;
using Pools = Issuant.Application.Storage.Database;

namespace Issuant.Api.Monitoring;

/// <summary>Asks the database for the backlog when metrics are collected, and at no other time.</summary>
internal sealed class Gauges(Pools database, DeliverySettings deliveries, ConnectorStatusReader connector, IMeterFactory meters) : IHostedService
{
    // Well inside Prometheus's ten seconds, so that the counters still arrive while the database is away.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan OneCollection = TimeSpan.FromSeconds(1);

    private readonly Lock _lock = new();
    private (Reading? Reading, long At)? _last;

    public Task StartAsync(CancellationToken cancellationToken)
    {
        Telemetry.StartAtZero(deliveries.Channels);
        var meter = meters.Create(Telemetry.Name);
        void Gauge(string name, string? unit, string description, Func<Backlog, IEnumerable<Measurement<double>>> values) =>
            meter.CreateObservableGauge(name, () => Read() is { } reading ? values(reading.Backlog) : [], unit, description);

        meter.CreateObservableGauge("issuant.database.up", () => Read() is null ? 0 : 1, description: "Whether the database answered this collection.");
        Gauge("issuant.audit.lag", "s", "The age of the oldest event under no checkpoint.", backlog => [new(backlog.AuditLag.TotalSeconds)]);
        Gauge("issuant.projection.lag", "s", "The age of the oldest event that the statistics lack.", backlog => [new(backlog.StatisticsLag.TotalSeconds)]);
        Gauge("issuant.outbox.depth", "{message}", "Durable messages not yet handled.", backlog =>
            backlog.Outbox.Select(queue => new Measurement<double>(queue.Value, new KeyValuePair<string, object?>("queue", queue.Key))));

        void RegistryGauge(string name, string unit, string description, Func<ConnectorStatus, double> value) =>
            meter.CreateObservableGauge<double>(name, () => Read()?.Connector is { } status ? [new(value(status))] : [], unit, description);

        RegistryGauge("issuant.registry.lag", "s", "How long ago the last poll began that read every model.", status => status.Lag.TotalSeconds);
        RegistryGauge("issuant.registry.poll_interval", "s", "The time between polls.", status => status.Settings.PollInterval.TotalSeconds);
        RegistryGauge("issuant.registry.waiting", "{row}", "Offers and endings that wait for an operator.", status => status.Waiting.Offers + status.Waiting.Endings);
        RegistryGauge("issuant.registry.refused", "{row}", "The registry's rows that are refused.", status => status.Listed.GetValueOrDefault(RowState.Refused));
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    // A gauge's callback cannot be asynchronous.
    private Reading? Read()
    {
        lock (_lock)
        {
            if (_last is not { } last || Stopwatch.GetElapsedTime(last.At) > OneCollection)
                _last = last = (AskAsync().GetAwaiter().GetResult(), Stopwatch.GetTimestamp());
            return last.Reading;
        }
    }

    private async Task<Reading?> AskAsync()
    {
        using var limit = new CancellationTokenSource(Patience);
        try
        {
            var backlog = await Backlog.ReadAsync(database, deliveries.Channels, limit.Token);
            return new(backlog, await connector.ReadAsync(limit.Token));
        }
        catch (Exception fault) when (fault is NpgsqlException or OperationCanceledException or System.Net.Sockets.SocketException)
        {
            return null;
        }
    }

    private sealed record Reading(Backlog Backlog, ConnectorStatus? Connector);
}
