using System.Security.Cryptography;
using System.Text;
using Alba;
using Issuant.Api;
using Issuant.Api.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using Npgsql;

namespace Issuant.Tests.Support;

internal sealed record IssuerOptions
{
    /// <summary>Listens on a real port, for outside tools and commands. Otherwise Alba hosts it in memory.</summary>
    public bool OnSocket { get; init; }

    public string BasePath { get; init; } = "";

    public Dictionary<string, string> Settings { get; init; } = [];

    public DateTimeOffset Now { get; init; } = DateTimeOffset.UtcNow;

    public Action<IServiceCollection> Services { get; init; } = _ => { };
}

/// <summary>The whole service on a database of its own.</summary>
internal sealed class TestIssuer : IAsyncDisposable
{
    public const string AdminKey = "an-admin-key-for-tests-only";
    private static readonly HttpClient Sockets = new();

    private IssuerOptions _options;
    private IHost _host;
    private HttpClient _sockets = Sockets;

    public Dictionary<string, string> Settings { get; private init; }

    public FakeTimeProvider Clock { get; private init; }

    public LogCapture Log { get; } = new();

    public string BaseUrl => Settings["Issuant:BaseUrl"];

    public string ConnectionString => Settings["ConnectionStrings:Postgres"];

    public IServiceProvider Services => _host.Services;

    public static async Task<TestIssuer> StartAsync(IssuerOptions options = null)
    {
        options ??= new();
        var settings = new Dictionary<string, string>
        {
            ["ConnectionStrings:Postgres"] = await TestCluster.NewDatabaseAsync(),
            ["Issuant:MasterKey"] = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32)),
            ["Issuant:AdminKey"] = AdminKey,
            ["Issuant:DataDir"] = TestCluster.NewDataDir(),
            ["Issuant:BaseUrl"] = (options.OnSocket ? $"http://localhost:{Ports.Free()}" : "https://issuer.example") + options.BasePath,
            ["Issuant:RateLimits:Enabled"] = "false",
            ["Logging:LogLevel:Default"] = "Trace",
        };
        foreach (var (name, value) in options.Settings)
            settings[name] = value;

        return await new TestIssuer { Settings = settings, Clock = new(options.Now) { AutoAdvanceAmount = TimeSpan.FromMilliseconds(1) } }.HostAsync(options);
    }

    /// <summary>Another node on the same database and clock. After disposing of this one, it is a restart.</summary>
    public Task<TestIssuer> AnotherNodeAsync() => new TestIssuer { Settings = new(Settings), Clock = Clock }.HostAsync(_options with { OnSocket = false });

    /// <summary>Calls a service that runs in other processes. It has no <see cref="Services"/>.</summary>
    public static TestIssuer Through(HttpClient client, Dictionary<string, string> settings) => new() { Settings = settings, Clock = new(DateTimeOffset.UtcNow), _sockets = client };

    public T Service<T>() => Services.GetRequiredService<T>();

    /// <param name="url">Absolute, or a path under the base URL.</param>
    public async Task<Reply> SendAsync(string method, string url, string body = null, string type = "application/json", string bearer = null, params (string Name, string Value)[] headers)
    {
        var target = new Uri(url.StartsWith('/') ? BaseUrl + url : url);
        (string Name, string Value)[] all = bearer is null ? headers : [.. headers, ("Authorization", $"Bearer {bearer}")];
        var bytes = body is null ? null : Encoding.UTF8.GetBytes(body);
        return _host is IAlbaHost alba ? await InMemoryAsync(alba, method, target, bytes, type, all) : await OverSocketAsync(method, target, bytes, type, all);
    }

    public Task<Reply> GetAsync(string url) => SendAsync("GET", url);

    public async Task<T> ScalarAsync<T>(string sql)
    {
        await using var connection = new NpgsqlConnection($"{ConnectionString};Pooling=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync() is T value ? value : default;
    }

    public Task<long> EventCountAsync() => ScalarAsync<long>("select count(*) from issuant.mt_events");

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _host, null) is not { } host)
            return;
        if (host is WebApplication)
            await host.StopAsync();
        await ((IAsyncDisposable)host).DisposeAsync();
    }

    private async Task<TestIssuer> HostAsync(IssuerOptions options)
    {
        _options = options;
        var builder = ServeCommand.NewBuilder();
        builder.Configuration.AddInMemoryCollection(Settings);
        builder.Logging.ClearProviders().AddProvider(Log);
        builder.Services.AddSingleton<TimeProvider>(Clock);
        options.Services(builder.Services);

        if (options.OnSocket)
        {
            builder.Configuration["urls"] = new Uri(BaseUrl).GetLeftPart(UriPartial.Authority);
            _host = await ServeCommand.StartAsync(builder, CancellationToken.None);
        }
        else
        {
            await builder.AddIssuantAsync();
            _host = await AlbaHost.For(builder, app => app.UseIssuant());
        }

        return this;
    }

    private static async Task<Reply> InMemoryAsync(IAlbaHost alba, string method, Uri target, byte[] body, string type, (string Name, string Value)[] headers)
    {
        var result = await alba.Scenario(scenario =>
        {
            scenario.Get.Url(target.PathAndQuery);
            scenario.IgnoreStatusCode();
            scenario.ConfigureHttpContext(context =>
            {
                context.Request.Method = method;
                foreach (var (name, value) in headers)
                    context.Request.Headers[name] = value;
                if (body is not null)
                    (context.Request.Body, context.Request.ContentType, context.Request.ContentLength) = (new MemoryStream(body), type, body.Length);
            });
        });
        var response = result.Context.Response;
        return new(response.StatusCode, response.Headers.ToDictionary(h => h.Key, h => h.Value.ToString(), StringComparer.OrdinalIgnoreCase), await result.ReadAsTextAsync());
    }

    private async Task<Reply> OverSocketAsync(string method, Uri target, byte[] body, string type, (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(new(method), target) { Content = body is null ? null : new ByteArrayContent(body) { Headers = { { "Content-Type", type } } } };
        foreach (var (name, value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);

        using var response = await _sockets.SendAsync(request);
        var answered = response.Headers.Concat(response.Content.Headers).ToDictionary(h => h.Key, h => string.Join(",", h.Value), StringComparer.OrdinalIgnoreCase);
        return new((int)response.StatusCode, answered, await response.Content.ReadAsStringAsync());
    }
}
