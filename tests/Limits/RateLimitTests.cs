using System.Net;
using Issuant.Api;
using Issuant.Api.Limits;
using Issuant.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Issuant.Tests.Limits;

/// <summary>Addresses here are only ever written into a request in memory.</summary>
public sealed class RateLimitTests(RateLimitTests.Strict strict) : IClassFixture<RateLimitTests.Strict>
{
    private const string Proxy = "192.0.2.1";
    private const string Nonce = $"{TestWallet.Routes}/nonce";

    [Fact]
    public async Task Every_route_that_asks_for_no_role_is_limited_and_refuses_in_its_own_form()
    {
        await UntilRefusedAsync(() => FromAsync("203.0.113.1", "POST", Nonce));
        await UntilRefusedAsync(() => FromAsync("203.0.113.1", "POST", "/my/sign-in"));

        var unlimited = new List<string>();
        foreach (var route in Route.AllOf(strict.Issuer))
        {
            if (route.Rule.Roles is not null || route.Endpoint.Metadata.GetMetadata<DisableRateLimitingAttribute>() is not null)
            {
                Assert.NotEqual(429, (await FromAsync("203.0.113.1", route.Method, route.Path)).Status);
                unlimited.AddRange(route.Rule.Roles is null ? [route.Path] : []);
                continue;
            }

            var reply = await UntilRefusedAsync(() => FromAsync("203.0.113.1", route.Method, route.Path));
            Assert.InRange(int.Parse(reply.Headers["Retry-After"], null), 1, 61);
            Assert.Equal("no-store", reply.Headers["Cache-Control"]);
            Assert.StartsWith(route.IsPage ? "text/html" : route.Method is "POST" ? "application/json" : "application/problem+json", reply.Headers["Content-Type"]);
            Assert.Contains(route.IsPage ? "<h1>" : route.Method is "POST" ? "\"error\":\"temporarily_unavailable\"" : "\"status\":429", reply.Text);
        }

        Assert.Equal(["/assets/x", "/health/live", "/health/ready", "/logo"], unlimited.Order());
        Assert.Equal(200, (await FromAsync("203.0.113.2", "POST", Nonce)).Status);
    }

    [Fact]
    public async Task A_wallet_in_a_browser_can_read_the_refusal_and_a_person_gets_it_in_their_language()
    {
        var wallet = await UntilRefusedAsync(() => FromAsync("203.0.113.3", "POST", Nonce, ("Origin", "https://wallet.example")));
        var person = await UntilRefusedAsync(() => FromAsync("203.0.113.3", "GET", "/my/sign-in", ("Accept-Language", "ar")));

        Assert.Equal("*", wallet.Headers["Access-Control-Allow-Origin"]);
        Assert.Contains("Retry-After", wallet.Headers["Access-Control-Expose-Headers"]);
        Assert.Contains("""<html lang="ar" dir="rtl">""", person.Text);
    }

    [Fact]
    public async Task Signing_in_has_an_allowance_of_its_own()
    {
        await UntilRefusedAsync(() => FromAsync("203.0.113.4", "POST", "/my/code"));

        Assert.Equal(200, (await FromAsync("203.0.113.4", "POST", Nonce)).Status);
    }

    [Theory]
    [InlineData("203.0.113.5", "198.51.100.{0}")]
    [InlineData("127.0.0.1", "198.51.100.{0}")]
    [InlineData(Proxy, "198.51.100.{0}, 203.0.113.6")]
    [InlineData($"::ffff:{Proxy}", "198.51.100.{0}, 203.0.113.7, 192.0.2.130")]
    [InlineData(Proxy, "2001:db8::{0}")]
    public async Task A_caller_cannot_get_a_new_allowance_by_naming_another_address(string peer, string forwardedFor)
    {
        var n = 0;

        await UntilRefusedAsync(() => FromAsync(peer, "POST", Nonce, ("X-Forwarded-For", string.Format(null, forwardedFor, ++n))));
    }

    [Fact]
    public async Task Callers_behind_a_trusted_proxy_each_have_their_own_allowance()
    {
        await UntilRefusedAsync(() => FromAsync(Proxy, "POST", Nonce, ("X-Forwarded-For", "203.0.113.8")));

        Assert.Equal(200, (await FromAsync(Proxy, "POST", Nonce, ("X-Forwarded-For", "203.0.113.9"))).Status);
    }

    [Fact]
    public async Task By_default_a_village_of_256_is_served_at_once_from_one_address()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true, Settings = { ["Issuant:RateLimits:Enabled"] = null } });
        Assert.True(issuer.Service<LimitSettings>().LimitsRates);

        var credentials = await Task.WhenAll(Enumerable.Range(0, 256).Select(async _ =>
        {
            var (offer, wallet) = (await issuer.OfferForAsync(Samples.Entitlement()), new TestWallet(issuer));
            (await issuer.GetAsync("/.well-known/openid-credential-issuer")).Ok();
            (await issuer.GetAsync("/.well-known/oauth-authorization-server")).Ok();
            return TestWallet.EncodedIn(await wallet.RequestAsync(await wallet.TokenAsync(offer)));
        }));

        Assert.Equal(256, credentials.Distinct().Count());
    }

    [Theory]
    [InlineData("RateLimits:Enabled", "off")]
    [InlineData("RateLimits:RequestsPerMinute", "0")]
    [InlineData("RateLimits:SignInsPerMinute", "1.5")]
    [InlineData("MaxConcurrentRequests", "-1")]
    [InlineData("TrustedProxies", "proxy.example")]
    [InlineData("TrustedProxies", "10")]
    [InlineData("TrustedProxies", "192.0.2.1,0.0.0.0/0")]
    public void A_bad_setting_is_named(string name, string value)
    {
        var configuration = new ConfigurationBuilder().AddInMemoryCollection([new($"Issuant:{name}", value)]).Build();

        Assert.StartsWith($"Issuant__{name.Replace(":", "__")} must be", Assert.Throws<StartupException>(() => LimitSettings.Read(configuration)).Message);
    }

    // An allowance refills by the wall clock, so the count that it takes is not fixed.
    private static async Task<Reply> UntilRefusedAsync(Func<Task<Reply>> send)
    {
        for (var sent = 0; ; sent++)
        {
            Assert.True(sent < 30, "It was never refused.");
            if (await send() is { Status: 429 } refused)
                return refused;
        }
    }

    private Task<Reply> FromAsync(string peer, string method, string path, params (string, string)[] headers) =>
        strict.Issuer.SendAsync(method, path, headers: [("Peer", peer), .. headers]);

    public sealed class Strict : IAsyncLifetime, IStartupFilter
    {
        internal TestIssuer Issuer { get; private set; }

        public async ValueTask InitializeAsync() => Issuer = await TestIssuer.StartAsync(new()
        {
            Settings =
            {
                ["Issuant:RateLimits:Enabled"] = "true",
                ["Issuant:RateLimits:RequestsPerMinute"] = "3",
                ["Issuant:RateLimits:SignInsPerMinute"] = "2",
                ["Issuant:TrustedProxies"] = $"{Proxy}, 192.0.2.128/25",
                ["ForwardedHeaders_Enabled"] = "true",
            },
            Services = services => services.Insert(0, ServiceDescriptor.Singleton<IStartupFilter>(this)),
        });

        public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app => next(app.Use((context, rest) =>
        {
            context.Connection.RemoteIpAddress = IPAddress.Parse(context.Request.Headers["Peer"].ToString());
            return rest(context);
        }));

        public ValueTask DisposeAsync() => Issuer.DisposeAsync();
    }
}
