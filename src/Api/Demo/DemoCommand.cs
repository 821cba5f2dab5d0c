using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Issuant.Api.Hosting;
using Issuant.Application.Access;
using Marten;

namespace Issuant.Api.Demo;

internal static class DemoCommand
{
    public static Command Create()
    {
        var stay = new Option<bool>("--stay") { Description = "Keep the server up afterwards, with fictional data." };
        var command = new Command("demo", "Tell the whole story against a throwaway server.") { stay };
        command.SetAction((arguments, cancellation) => RunAsync(arguments.GetValue(stay), Console.Out, cancellation));
        return command;
    }

    public static async Task RunAsync(bool stay, TextWriter output, CancellationToken cancellation)
    {
        var (folder, url, key) = (Directory.CreateTempSubdirectory("issuant-demo-"), $"http://localhost:{FreePort()}", ApiKeys.Generate());
        try
        {
            await Console.Error.WriteLineAsync("Starting a throwaway Issuant on its own PostgreSQL.");
            var clock = new DemoClock { Behind = TimeSpan.FromDays(stay ? DemoProgramme.Days : 0) };
            await using var app = await ServeCommand.StartAsync(Throwaway(folder.FullName, url, key, clock), cancellation);
            using var http = new HttpClient { BaseAddress = new(url) };
            var programme = new DemoProgramme(http, key, clock);
            if (stay)
            {
                await Console.Error.WriteLineAsync("Filling it with a month of fictional data.");
                await programme.LiveAsync();
            }

            var story = new Story(new DemoRegistry(http, key), new DemoWallet(http, clock), new DemoShop(http, key), app.Services.GetRequiredService<IDocumentStore>(), output);

            await story.TellAsync(app.Lifetime.ApplicationStopping);
            if (!stay)
            {
                await app.StopAsync(cancellation);
                return;
            }

            await output.WriteLineAsync($"""

                Still running, with fictional people whose ids start at {DemoProgramme.FirstId}.

                   Console      {url}/admin
                   Admin key    {key}
                   Auditor key  {await programme.CreateKeyAsync("Audit office", "AUDITOR")}
                   Portal       {await programme.PortalLinkAsync()}

                The portal link works once, for ten minutes. Ctrl-C stops the demo and deletes its data.
                """);
            await app.WaitForShutdownAsync(cancellation);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    // None of the user's settings apply, so that a demo can never write to a real database.
    private static WebApplicationBuilder Throwaway(string folder, string url, string key, TimeProvider clock)
    {
        var builder = ServeCommand.NewBuilder();
        builder.Configuration.Sources.Clear();
        builder.Configuration.AddInMemoryCollection(new Dictionary<string, string?> { ["urls"] = url, ["Issuant:DataDir"] = folder, ["Issuant:AdminKey"] = key, ["Issuant:RateLimits:Enabled"] = "false" });
        builder.Services.AddSingleton(clock);
        builder.Logging.SetMinimumLevel(LogLevel.Warning);
        return builder;
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
