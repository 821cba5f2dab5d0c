using System.Diagnostics;
using System.Diagnostics.Metrics;
using Issuant.Application.Deliveries;
using Issuant.Application.Monitoring;
using Npgsql;
using Pools = Issuant.Application.Storage.Database;

namespace Issuant.Api.Monitoring;

/// <summary>Asks the database for the backlog when metrics are collected, and at no other time.</summary>
internal sealed class Gauges(Pools database, DeliverySettings deliveries, IMeterFactory meters) : IHostedService
{
    // Well inside Prometheus's ten seconds, so that the counters still arrive while the database is away.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan OneCollection = TimeSpan.FromSeconds(1);

    private readonly Lock _lock = new();
    private (Backlog? Backlog, long At)? _last;

    public Task StartAsync(CancellationToken cancellationToken)
    {
        Telemetry.StartAtZero(deliveries.Channels);
        var meter = meters.Create(Telemetry.Name);
        void Gauge(string name, string? unit, string description, Func<Backlog, IEnumerable<Measurement<double>>> values) =>
            meter.CreateObservableGauge(name, () => Read() is { } backlog ? values(backlog) : [], unit, description);

        meter.CreateObservableGauge("issuant.database.up", () => Read() is null ? 0 : 1, description: "Whether the database answered this collection.");
        Gauge("issuant.audit.lag", "s", "The age of the oldest event under no checkpoint.", backlog => [new(backlog.AuditLag.TotalSeconds)]);
        Gauge("issuant.projection.lag", "s", "The age of the oldest event that the statistics lack.", backlog => [new(backlog.StatisticsLag.TotalSeconds)]);
        Gauge("issuant.outbox.depth", "{message}", "Durable messages not yet handled.", backlog =>
            backlog.Outbox.Select(queue => new Measurement<double>(queue.Value, new KeyValuePair<string, object?>("queue", queue.Key))));
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    // A gauge's callback cannot be asynchronous.
    private Backlog? Read()
    {
        lock (_lock)
        {
            if (_last is not { } last || Stopwatch.GetElapsedTime(last.At) > OneCollection)
                _last = last = (AskAsync().GetAwaiter().GetResult(), Stopwatch.GetTimestamp());
            return last.Backlog;
        }
    }

    private async Task<Backlog?> AskAsync()
    {
        using var limit = new CancellationTokenSource(Patience);
        try
        {
            return await Backlog.ReadAsync(database, deliveries.Channels, limit.Token);
        }
        catch (Exception fault) when (fault is NpgsqlException or OperationCanceledException or System.Net.Sockets.SocketException)
        {
            return null;
        }
    }
}
