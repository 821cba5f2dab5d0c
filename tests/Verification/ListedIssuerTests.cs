using System.Text.Json.Nodes;
using Issuant.Api;
using Issuant.Api.Verification;
using Issuant.Application.Verification;
using Issuant.Formats.Dids;
using Issuant.Formats.Verification;
using Issuant.Tests.Support;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Time.Testing;

namespace Issuant.Tests.Verification;

public sealed class ListedIssuerTests : IAsyncLifetime, ITrust
{
    private const string Metadata = "/.well-known/jwt-vc-issuer/ministry";

    private readonly FakeTimeProvider _clock = new(DateTimeOffset.UtcNow);
    private IssuerStandIn _home;
    private IssuerStandIn _elsewhere;
    private OtherIssuer _other;

    private string Id => $"{_home.Url}/ministry";

    [Fact]
    public async Task The_service_trusts_a_listed_issuer_and_asks_nothing_about_any_other()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { Settings = { ["Issuant:TrustedIssuers"] = $"{Id}, did:web:ministry.example" } });

        Assert.Equal("untrusted_issuer", await issuer.VerdictAsync(new Specimen(_clock.GetUtcNow(), _elsewhere.Url, $"{_elsewhere.Url}/list").Present()));
        Assert.Equal("untrusted_issuer", await issuer.VerdictAsync(new Specimen(_clock.GetUtcNow(), $"{Id}/", $"{_home.Url}/list").Present()));
        Assert.Empty(_home.Asked.Concat(_elsewhere.Asked));

        Assert.Equal("Sample Person", (string)(await issuer.VerifyAsync(Published().Present(), Specimen.Audience, Specimen.Nonce))["claims"]["name"]);
        Assert.Equal([Metadata, "/list"], _home.Asked);
    }

    [Fact]
    public async Task A_list_is_kept_for_its_ttl_and_never_beyond()
    {
        var specimen = Published();
        Assert.All(await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => specimen.VerifyAsync(this))), finding => Assert.Null(finding.Error));
        Assert.Equal([Metadata, "/list"], _home.Asked);

        _home.Routes.TryRemove("/list", out _);
        _clock.Advance(TimeSpan.FromSeconds(59));
        Assert.Null((await specimen.VerifyAsync(this)).Error);
        _clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(Rejection.StatusUnavailable, (await specimen.VerifyAsync(this)).Error);

        specimen.SetStatus(1);
        _home.Serve("/list", specimen.ListToken);
        _clock.Advance(TimeSpan.FromSeconds(5));
        Assert.Equal(Rejection.Revoked, (await specimen.VerifyAsync(this)).Error);
    }

    [Theory]
    [InlineData("404", "answered 404")]
    [InlineData("500", "answered 500")]
    [InlineData("redirect", "answered 302")]
    [InlineData("broken", "broke off")]
    [InlineData("a page", "cannot be used")]
    [InlineData("endless", "larger than 4096 KiB")]
    [InlineData("silent", "more than 5 seconds")]
    [InlineData("stalled", "more than 5 seconds")]
    public async Task A_status_that_cannot_be_fetched_is_never_valid(string fault, string cause)
    {
        var specimen = Published();
        _elsewhere.Serve("/list", specimen.ListToken);
        _home.Routes["/list"] = context => MisbehaveAsync(context, fault);

        var finding = await specimen.VerifyAsync(this);

        Assert.Equal(Rejection.StatusUnavailable, finding.Error);
        Assert.Contains(cause, finding.Detail);
        Assert.Empty(_elsewhere.Asked);
    }

    [Theory]
    [InlineData("endless", "larger than 256 KiB")]
    [InlineData("silent", "more than 5 seconds")]
    [InlineData("a page", "malformed")]
    public async Task Keys_are_fetched_within_limits(string fault, string cause)
    {
        _home.Routes[Metadata] = context => MisbehaveAsync(context, fault);

        var finding = await Published().VerifyAsync(this);

        Assert.Equal(Rejection.KeysUnavailable, finding.Error);
        Assert.Contains(cause, finding.Detail);
    }

    [Fact]
    public async Task A_list_at_another_origin_is_fetched_only_if_that_is_listed_too()
    {
        var specimen = new Specimen(_clock.GetUtcNow(), Id, $"{_elsewhere.Url}/list");
        _elsewhere.Serve("/list", specimen.ListToken);

        Assert.Equal(Rejection.StatusUnavailable, (await specimen.VerifyAsync(this)).Error);
        Assert.Empty(_elsewhere.Asked);

        Trust($"{Id} {_elsewhere.Url}");
        Assert.Null((await specimen.VerifyAsync(this)).Error);
    }

    [Fact]
    public async Task No_address_in_a_forgery_is_fetched()
    {
        var specimen = Published();
        (specimen.Signer, specimen.Header["jku"], specimen.Header["x5u"]) = (Specimen.StrangerKey, $"{_home.Url}/jku", $"{_home.Url}/x5u");

        Assert.Equal(Rejection.InvalidSignature, (await specimen.VerifyAsync(this)).Error);
        Assert.Equal([Metadata], _home.Asked);
    }

    [Fact]
    public async Task A_listed_issuer_may_give_no_status()
    {
        var specimen = Published();
        specimen.Payload.Remove("status");

        Assert.Null((await specimen.VerifyAsync(this)).Error);
    }

    [Theory]
    [InlineData("""{"issuer": "ID", "jwks_uri": "HOME/keys"}""", true)]
    [InlineData("""{"issuer": "ID", "jwks_uri": "ELSEWHERE/keys"}""", false)]
    [InlineData("""{"issuer": "ID", "jwks_uri": "HOME/keys", "jwks": KEYS}""", false)]
    [InlineData("""{"issuer": "ID/", "jwks": KEYS}""", false)]
    public async Task Metadata_must_be_the_issuers_own_and_name_one_key_set_at_its_origin(string metadata, bool usable)
    {
        _home.Serve(Metadata, metadata.Replace("ID", Id).Replace("HOME", _home.Url).Replace("ELSEWHERE", _elsewhere.Url).Replace("KEYS", KeySet().ToJsonString()));
        _home.Serve("/keys", KeySet());
        _elsewhere.Serve("/keys", KeySet());

        Assert.Equal(usable ? null : Rejection.KeysUnavailable, (await Published().VerifyAsync(this)).Error);
        Assert.Empty(_elsewhere.Asked);
    }

    [Theory]
    [InlineData("assertionMethod", true)]
    [InlineData("authentication", false)]
    public async Task Of_a_DID_only_the_keys_for_assertions_count(string purpose, bool usable)
    {
        var did = DidWeb.From(new(Id));
        var method = new JsonObject { ["id"] = $"{did}#one", ["publicKeyJwk"] = Specimen.IssuerKey.Public.ToJson() };
        _home.Serve("/ministry/did.json", new JsonObject { ["id"] = did, ["verificationMethod"] = new JsonArray(method), [purpose] = new JsonArray("#one") });
        Trust(did);

        Assert.Equal(usable ? null : Rejection.KeysUnavailable, (await Published(did).VerifyAsync(this)).Error);
    }

    [Theory]
    [InlineData("did:web:ministry.example", "https://ministry.example/.well-known/did.json")]
    [InlineData("did:web:ministry.example%3A8443:a:b", "https://ministry.example:8443/a/b/did.json")]
    [InlineData("https://ministry.example/a/", "https://ministry.example/.well-known/jwt-vc-issuer/a")]
    public void An_issuers_name_says_where_its_keys_are(string id, string url) => Assert.Equal(url, ListedIssuer.Parse(id).KeysUrl.AbsoluteUri);

    [Theory]
    [InlineData("ministry.example")]
    [InlineData("http://ministry.example")]
    [InlineData("did:key:z6Mk")]
    [InlineData("https://ministry.example https://status.example/list")]
    [InlineData("https://ministry.example,https://ministry.example")]
    public void A_bad_list_stops_start_up_and_names_the_setting(string value)
    {
        var configuration = new ConfigurationBuilder().AddInMemoryCollection([new("Issuant:TrustedIssuers", value)]).Build();

        Assert.StartsWith("Issuant__TrustedIssuers ", Assert.Throws<StartupException>(() => VerifierServices.TrustedIssuers(configuration)).Message);
    }

    public async ValueTask InitializeAsync()
    {
        (_home, _elsewhere) = (await IssuerStandIn.StartAsync(), await IssuerStandIn.StartAsync());
        _home.Serve(Metadata, new JsonObject { ["issuer"] = Id, ["jwks"] = KeySet() });
        Trust(Id);
    }

    public async ValueTask DisposeAsync()
    {
        _other.Dispose();
        await _home.DisposeAsync();
        await _elsewhere.DisposeAsync();
    }

    ITrustedIssuer ITrust.Find(string id) => _other;

    private static JsonObject KeySet() => new() { ["keys"] = new JsonArray(new JsonObject { ["kty"] = "RSA" }, Specimen.IssuerKey.Public.ToJson().With("kid", "#one")) };

    private void Trust(string listing)
    {
        _other?.Dispose();
        _other = new(ListedIssuer.Parse(listing), _clock);
    }

    private Specimen Published(string issuer = null)
    {
        var specimen = new Specimen(_clock.GetUtcNow(), issuer ?? Id, $"{_home.Url}/list");
        _home.Serve("/list", specimen.ListToken);
        return specimen;
    }

    private async Task MisbehaveAsync(HttpContext context, string fault)
    {
        var response = context.Response;
        switch (fault)
        {
            case "404" or "500":
                response.StatusCode = fault is "404" ? 404 : 500;
                break;
            case "redirect":
                response.Redirect($"{_elsewhere.Url}/list");
                break;
            case "broken":
                context.Abort();
                break;
            case "a page":
                await response.WriteAsync("<h1>Sign in to this network</h1>");
                break;
            case "endless":
                while (true)
                    await response.Body.WriteAsync(new byte[65536], context.RequestAborted);
            default:
                if (fault is "stalled")
                    await response.WriteAsync("ey");
                _clock.Advance(OtherIssuer.Patience);
                await Task.Delay(Timeout.Infinite, context.RequestAborted);
                break;
        }
    }
}
