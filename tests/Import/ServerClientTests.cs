using Issuant.Api;
using Issuant.Api.Client;
using Issuant.Api.Import;
using Issuant.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;

namespace Issuant.Tests.Import;

public sealed class ServerClientTests
{
    [Fact]
    public void The_local_key_is_for_the_local_service_alone()
    {
        var environment = Environment(("ASPNETCORE_URLS", "http://+:9001"), ("Issuant:BaseUrl", "https://issuer.example/vc"), ("Issuant:AdminKey", "local"));
        using ServerClient local = new(null, null, environment), other = new("http://localhost:9002", null, environment);

        Assert.Equal(("http://localhost:9001/vc", true), (local.Url, local.HasKey));
        Assert.False(other.HasKey);
    }

    [Fact]
    public async Task A_busy_service_is_asked_again_and_a_refusal_is_explained()
    {
        var (url, asked) = ($"http://127.0.0.1:{Ports.Free()}", 0);
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        await using var app = builder.Build();
        app.Urls.Add(url);
        app.MapGet("/busy", (HttpContext context) =>
        {
            context.Response.Headers.RetryAfter = "0";
            return ++asked < 3 ? Results.StatusCode(503) : Results.Json(new { key = context.Request.Headers.Authorization.ToString() });
        });
        app.MapGet("/locked", () => Results.StatusCode(401));
        await app.StartAsync(TestContext.Current.CancellationToken);
        using var client = new ServerClient(null, null, Environment(("ISSUANT_URL", url), ("ISSUANT_KEY", "k")));

        Assert.Equal("Bearer k", (string)(await client.GetAsync("/busy", TestContext.Current.CancellationToken))["key"]);
        Assert.Contains("--key", (await Assert.ThrowsAsync<StartupException>(() => client.GetAsync("/locked", TestContext.Current.CancellationToken))).Message);
    }

    [Fact]
    public async Task A_dry_run_of_a_built_in_model_needs_no_service()
    {
        using StringWriter output = new(), error = new();
        using var report = new Report(error, onTerminal: false);
        // With no key, nothing is sent.
        using var client = new ServerClient(null, null, Environment(("Issuant:DataDir", Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid():N}"))));
        Assert.False(client.HasKey);

        var exit = await Importer.RunAsync(new(Importing.Sample("entitlements-labels.csv"), Importing.Entitlements) { DryRun = true }, client, output, report, TestContext.Current.CancellationToken);

        Assert.Equal(["approved", "approved", "cancelled"], new Ran(exit, output.ToString(), error.ToString()).Ok().Records.Select(record => (string)record["state"]));
        Assert.Contains("Could not compare", error.ToString());
    }

    private static IConfiguration Environment(params (string Name, string Value)[] variables) =>
        new ConfigurationBuilder().AddInMemoryCollection(variables.ToDictionary()).Build();
}
