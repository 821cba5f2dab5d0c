using Issuant.Api.Hosting;

namespace Issuant.Api.Monitoring;

/// <param name="MetricsKey">What Prometheus presents. It is no API key, because checking one needs the database.</param>
internal sealed record MonitoringSettings(Secret? MetricsKey, bool ExportsOtlp)
{
    private const int MinKeyLength = 16;

    public static MonitoringSettings Read(IConfiguration configuration)
    {
        string? Setting(string name) => configuration[name]?.Trim() is { Length: > 0 } value ? value : null;

        var (key, collector) = (Setting("Issuant:MetricsKey"), Setting("OTEL_EXPORTER_OTLP_ENDPOINT"));
        if (key is not null && (key.Length < MinKeyLength || key.Any(character => character is < ' ' or > '~')))
            throw new StartupException($"Issuant__MetricsKey must be at least {MinKeyLength} printable ASCII characters. Make one with: openssl rand -hex 32");
        // The exporter would silently fall back on its defaults.
        if (collector is not null && !(Uri.TryCreate(collector, UriKind.Absolute, out var url) && url.Scheme is "http" or "https"))
            throw new StartupException("OTEL_EXPORTER_OTLP_ENDPOINT must be a whole URL, as in http://localhost:4317.");
        if (Setting("OTEL_EXPORTER_OTLP_PROTOCOL") is not (null or "grpc" or "http/protobuf"))
            throw new StartupException("OTEL_EXPORTER_OTLP_PROTOCOL must be grpc or http/protobuf.");

        return new(key is null ? null : new(key, null, false), collector is not null);
    }
}
