using Issuant.Api.Access;
using Issuant.Api.Audit;
using Issuant.Api.Connectors;
using Issuant.Api.ConsolePages;
using Issuant.Api.Deliveries;
using Issuant.Api.GraphQL;
using Issuant.Api.Hosting;
using Issuant.Api.Http;
using Issuant.Api.Identity;
using Issuant.Api.Limits;
using Issuant.Api.Monitoring;
using Issuant.Api.OpenApi;
using Issuant.Api.OpenId4Vci;
using Issuant.Api.Portal;
using Issuant.Api.Presentations;
using Issuant.Api.Records;
using Issuant.Api.StatusLists;
using Issuant.Api.Verification;
using Issuant.Api.Web;
using Issuant.Application;
using Issuant.Application.Connectors;
using Issuant.Application.Deliveries;
using Issuant.Application.Jq;
using Issuant.Domain;

namespace Issuant.Api;

/// <summary>Puts Issuant into an ASP.NET application.</summary>
public static class IssuantHost
{
    /// <summary>Checks the settings, opens the database, and adds Issuant's services.</summary>
    public static async Task AddIssuantAsync(this WebApplicationBuilder builder, CancellationToken cancellation = default)
    {
        var settings = new Settings(builder.Configuration);
        var channels = new ChannelSettings(builder.Configuration).Read(settings.BaseUrl);
        var limits = LimitSettings.Read(builder.Configuration);
        var monitoring = MonitoringSettings.Read(builder.Configuration);
        var brand = BrandSettings.Read(builder.Configuration);
        var registry = RegistryConfiguration.Read(builder.Configuration);
        var days = new Days(settings.TimeZone);
        var portal = PortalSettings.Read(builder.Configuration, days);
        try
        {
            JqRunner.EnsureInstalled();
        }
        catch (InvalidOperationException missing)
        {
            throw new StartupException(missing.Message);
        }

        builder.Services.AddWalletProtocol(ProtocolSettings.From(builder.Configuration));
        var storage = await Storage.OpenAsync(settings, cancellation);
        builder.WebHost.UseUrls(settings.Urls).ConfigureKestrel(kestrel => (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, 1024 * 1024));

        builder.Services.AddLogFloors();
        // Handlers are registered by hand, so Wolverine's search for them rightly finds none.
        builder.Logging.AddFilter("Wolverine.Configuration.HandlerDiscovery", LogLevel.Error);

        builder.Services.AddSingleton(settings).AddSingleton(_ => storage);
        builder.Services.AddSingleton(days);
        builder.Services.AddSingleton(brand);
        builder.Services.AddApplication(new(settings.BaseUrl, settings.AdminKey.Value, settings.StatusListSize, settings.DataDir, OnlyNode: settings.ConnectionString is null, settings.PhoneRegion), storage.Database, storage.KeyStore, storage.Keys);
        builder.Services.AddDeliveries(channels);
        // After the application's own start-up, which makes the schema.
        builder.Services.AddHostedService<Types.TypesFolder>();
        builder.Services.AddConnector(registry);
        builder.Services.AddVerifier(settings.TrustedIssuers);
        builder.Services.AddCors().AddIssuantGraphQL();
        builder.Services.AddWeb(storage.Keys);
        builder.Services.AddPortal(portal);
        builder.Services.AddLimits(limits);
        builder.Services.AddMonitoring(monitoring, builder.Configuration);
        builder.Services.AddConsole(builder.Configuration);
    }

    /// <summary>Adds Issuant's routes, and denies every route that has no access rule.</summary>
    public static void UseIssuant(this WebApplication app)
    {
        // Asked for first, so that the container closes it last.
        app.Services.GetRequiredService<Storage>();
        var settings = app.Services.GetRequiredService<Settings>();
        app.Lifetime.ApplicationStarted.Register(() => settings.Keep(settings.AdminKey));

        app.UseTracing();
        app.UseMiddleware<Faults>();
        app.UseRouting();
        app.UseCors();
        app.UseMiddleware<PageHeaders>();
        app.UseLimits();
        app.UseAuthentication();
        app.UseOutageAnswers();
        app.UseMiddleware<Gate>();

        var urls = app.Services.GetRequiredService<PublicUrls>();
        var open = app.MapGroup("").AllowAnyone().RequireCors(cors => cors.AllowAnyOrigin().AllowAnyHeader().AllowAnyMethod().WithExposedHeaders("ETag", "Retry-After", "WWW-Authenticate", "DPoP-Nonce"));
        MetadataEndpoints.Map(open, urls);
        open.MapIdentity(urls);

        var openBase = open.MapGroup(urls.Path);
        openBase.MapWalletProtocol();
        openBase.MapLogo();
        openBase.MapStatusLists();
        openBase.MapOpenId4Vp();
        openBase.MapCheckpoints();
        openBase.MapGroup("").DisableRateLimiting().MapHealth();
        openBase.MapOpenApi();

        var guarded = app.MapGroup(urls.Path);
        guarded.MapRecords();
        guarded.MapBatches();
        guarded.MapRegistryPasses();
        guarded.MapPortalLinks();
        guarded.MapAuditExport();
        guarded.MapVerify();
        guarded.MapPresentationRequests();
        guarded.MapIssuantGraphQL();
        guarded.MapWeb();
        guarded.MapMetrics();
    }
}
