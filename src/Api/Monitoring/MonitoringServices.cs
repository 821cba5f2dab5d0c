using System.Security.Cryptography;
using System.Text;
using Issuant.Api.Access;
using Issuant.Api.Http;
using Issuant.Application.Monitoring;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace Issuant.Api.Monitoring;

/// <summary>OpenTelemetry, started only if something will read it.</summary>
internal static class MonitoringServices
{
    public static void AddMonitoring(this IServiceCollection services, MonitoringSettings settings, IConfiguration configuration)
    {
        services.AddSingleton(settings);
        if (settings is not { MetricsKey: null, ExportsOtlp: false })
            services.AddExporters(settings, configuration["OTEL_SERVICE_NAME"] is { Length: > 0 } name ? name : "issuant");
    }

    /// <summary>Goes first, so that a span has the answer that its caller got.</summary>
    public static void UseTracing(this WebApplication app)
    {
        if (app.Services.GetRequiredService<MonitoringSettings>().ExportsOtlp)
            app.UseMiddleware<RequestSpans>();
    }

    public static void MapMetrics(this IEndpointRouteBuilder routes)
    {
        if (routes.ServiceProvider.GetRequiredService<MonitoringSettings>().MetricsKey is { } key)
            routes.MapScraping(Digest(key.Value));
    }

    // Only these sources: the libraries' own spans hold URLs, statements and the texts of exceptions.
    private static void AddExporters(this IServiceCollection services, MonitoringSettings settings, string serviceName)
    {
        var telemetry = services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(serviceName, serviceVersion: typeof(Telemetry).Assembly.GetName().Version?.ToString(3)))
            .WithMetrics(metrics => metrics.AddMeter(Telemetry.Name, "Microsoft.AspNetCore.Hosting", "System.Runtime"));
        if (settings.MetricsKey is not null)
            telemetry.WithMetrics(metrics => metrics.AddPrometheusExporter());
        if (settings.ExportsOtlp)
            telemetry.WithTracing(traces => traces.AddSource(Telemetry.Name)).WithLogging(_ => { }, logs => logs.IncludeFormattedMessage = true).UseOtlpExporter();
        services.AddHostedService<Gauges>();
    }

    private static void MapScraping(this IEndpointRouteBuilder routes, byte[] key) => routes.MapPrometheusScrapingEndpoint("/metrics").AllowAnyone().DisableRateLimiting().NeedsNoDatabase().Add(route =>
    {
        var scrape = route.RequestDelegate!;
        route.RequestDelegate = context =>
        {
            if (CryptographicOperations.FixedTimeEquals(Digest(context.Request.BearerToken() ?? ""), key))
                return scrape(context);

            context.Response.Headers.WWWAuthenticate = "Bearer";
            return Problems.Of(StatusCodes.Status401Unauthorized, "Send the value of Issuant__MetricsKey as \"Authorization: Bearer <key>\".").ExecuteAsync(context);
        };
    });

    private static byte[] Digest(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));
}
