using Issuant.Api;
using Issuant.Api.Connectors;
using Issuant.Application.Connectors.Odoo;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Support;
using Microsoft.Extensions.Configuration;

namespace Issuant.Tests.Connectors;

public sealed class ConnectorSettingTests
{
    [Theory]
    [InlineData("Url", "openspp.example.org", "must be Odoo's address")]
    [InlineData("Url", "http://openspp.example.org", "must be https")]
    [InlineData("Url", "https://issuant:secret@openspp.example.org", "no query, fragment or user name")]
    [InlineData("Database", " ", "must be set too")]
    [InlineData("Login", "", "must be set too")]
    [InlineData("Key", "", "must be set too")]
    [InlineData("PollSeconds", "0", "from 1")]
    [InlineData("PollSeconds", "1.5", "whole number")]
    [InlineData("AllowHttp", "yes", "true or false")]
    public void A_wrong_setting_is_refused_by_its_name(string name, string value, string words)
    {
        var refusal = Assert.Throws<StartupException>(() => Read((name, value))).Message;

        Assert.StartsWith($"Issuant__Registry__{name} ", refusal);
        Assert.Contains(words, refusal);
        Assert.DoesNotContain("secret", refusal);
    }

    [Fact]
    public void It_is_off_without_an_address_polls_every_thirty_seconds_and_takes_http_only_where_allowed()
    {
        Assert.Null(Read(("Url", "")));
        Assert.Equal(TimeSpan.FromSeconds(30), Read(("PollSeconds", null)).PollInterval);
        Assert.Equal("localhost", Read(("Url", "http://localhost:8069")).Url.Host);
        Assert.Equal("odoo", Read(("Url", "http://odoo:8069"), ("AllowHttp", "true")).Url.Host);
        Assert.DoesNotContain(RealOdoo.Password, $"{Read()}");
    }

    [Fact]
    public async Task With_no_registry_sync_says_what_to_set_and_a_misspelt_dry_run_is_refused()
    {
        await using var issuer = await Following.StartAsync();

        (await issuer.TrySyncAsync()).Refused("Set Issuant__Registry__Url");
        Assert.Null(await issuer.RegistryAsync("url"));
        Assert.Equal(400, (await issuer.SendAsync("POST", PassEndpoints.Path, """{"dry_run": true}""", bearer: TestIssuer.AdminKey)).Status);
    }

    [Fact]
    public async Task The_key_follows_no_redirect_and_a_strange_answer_is_an_outage()
    {
        await using var elsewhere = await StandIn.StartAsync(_ => new Answer(200));
        var answer = new Answer(307, null, ("Location", elsewhere.Url));
        await using var server = await StandIn.StartAsync(_ => answer);
        using var transport = new OdooTransport(Read(("Url", server.Url)));
        async Task<RegistryException> FaultAsync() =>
            await Assert.ThrowsAsync<RegistryException>(() => transport.SignInAsync(TestContext.Current.CancellationToken));

        Assert.Contains("redirects", (await FaultAsync()).Message);
        Assert.Empty(elsewhere.Calls);

        answer = new(200, new { error = new { data = new { name = "DALISAY, AMIHAN is not allowed" } } });
        Assert.Equal(RegistryFault.Outage, (await FaultAsync()).Fault);
        Assert.DoesNotContain("DALISAY", (await FaultAsync()).ToString());

        await server.DisposeAsync();
        Assert.Contains("ConnectionRefused", (await FaultAsync()).Message);
    }

    private static RegistrySettings Read(params (string Name, string Value)[] changed)
    {
        var settings = Following.Settings("https://openspp.example.org", "registry");
        foreach (var (name, value) in changed)
            settings[$"Issuant:Registry:{name}"] = value;

        return RegistryConfiguration.Read(new ConfigurationBuilder().AddInMemoryCollection(settings).Build());
    }
}
