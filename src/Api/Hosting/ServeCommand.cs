using System.CommandLine;
using System.Net.Sockets;
using System.Runtime;

namespace Issuant.Api.Hosting;

internal static class ServeCommand
{
    // In a checkout, and also beside the program, for when it is installed.
    private const string Sample = "samples/entitlement.json";

    public static Command Create()
    {
        var command = new Command("serve", "Run the service. Settings come from the environment: see docs/configuration.md.");
        command.SetAction(async (_, cancellation) =>
        {
            var builder = NewBuilder();
            CompileAhead(new Settings(builder.Configuration).DataDir);
            await using var app = await StartAsync(builder, cancellation);
            await Console.Out.WriteLineAsync(FirstScreen(app.Services.GetRequiredService<Settings>()));
            await app.WaitForShutdownAsync(cancellation);
        });
        return command;
    }

    public static WebApplicationBuilder NewBuilder()
    {
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Logging.AddFilter("Microsoft.Hosting.Lifetime", LogLevel.Warning).AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);
        // Otherwise a line for every step of the audit log.
        builder.Logging.AddFilter("Marten.Events.Daemon", LogLevel.Warning);
        if (string.Equals(builder.Configuration["Logging:Console:FormatterName"], "json", StringComparison.OrdinalIgnoreCase))
            builder.Logging.AddJsonConsole(console => (console.UseUtcTimestamp, console.TimestampFormat) = (true, "O"));
        else
            builder.Logging.AddSimpleConsole(console => (console.SingleLine, console.UseUtcTimestamp, console.TimestampFormat) = (true, true, "yyyy-MM-dd'T'HH:mm:ss'Z' "));
        return builder;
    }

    public static async Task<WebApplication> StartAsync(WebApplicationBuilder builder, CancellationToken cancellation)
    {
        await builder.AddIssuantAsync(cancellation);
        var app = builder.Build();
        try
        {
            app.UseIssuant();
            await app.StartAsync(cancellation);
            return app;
        }
        catch (Exception fault)
        {
            app.Lifetime.StopApplication();
            await app.DisposeAsync();
            if (fault is IOException or SocketException)
                throw new StartupException($"{fault.Message.TrimEnd('.')}. Set ASPNETCORE_URLS to another address.");
            if (fault is InvalidOperationException && fault.Source?.StartsWith("Microsoft.AspNetCore.Server.Kestrel", StringComparison.Ordinal) is true)
                throw new StartupException($"Cannot listen on ASPNETCORE_URLS. {fault.Message}");
            throw;
        }
    }

    private static string Quoted(string path) => $"'{path.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    // The runtime notes which methods a start needs, and next time prepares them on another core.
    private static void CompileAhead(string dataDir)
    {
        if (!Directory.Exists(dataDir))
            return;

        ProfileOptimization.SetProfileRoot(dataDir);
        ProfileOptimization.StartProfile("start.profile");
    }

    private static string FirstScreen(Settings settings)
    {
        var url = settings.BaseUrl.AbsoluteUri.TrimEnd('/');
        var key = settings.AdminKey switch
        {
            { IsNew: true } fresh => $"{fresh.Value}\n              shown this once, and kept in {fresh.File}",
            { File: { } file } => $"in {file}",
            _ => "as set in Issuant__AdminKey",
        };
        var (program, sample) = File.Exists(Sample) ? ("./run", Sample) : ("issuant", Quoted(Path.Combine(AppContext.BaseDirectory, Sample)));
        return $"""

            Issuant is running at {url}

              Database    {(settings.ConnectionString is null ? $"a private PostgreSQL in {settings.DataDir}" : "as set in ConnectionStrings__Postgres")}
              Admin key   {key}
              GraphQL     {url}/graphql

            Next, in another terminal, watch the whole story with "{program} demo", or get a first offer:

              curl {url}/api/v1/records/spp.entitlement \
                -H "Authorization: Bearer {(settings.AdminKey.File is { } kept ? $"$(cat {Quoted(kept)})" : "$Issuant__AdminKey")}" \
                -H 'Content-Type: application/json' -d @{sample}

            Ctrl-C stops it.
            """;
    }
}
