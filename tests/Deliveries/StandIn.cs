using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using System.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Issuant.Tests.Deliveries;

internal sealed record Call(string Method, string Path, string Query, Dictionary<string, string> Headers, string Body)
{
    public JsonNode Json => JsonNode.Parse(Body);

    public string Form(string name) => HttpUtility.ParseQueryString(Body)[name];

    public string Header(string name) => Headers.GetValueOrDefault(name.ToLowerInvariant(), "");
}

internal sealed record Answer(int Status, object Json = null, params (string Name, string Value)[] Headers);

/// <summary>An HTTP server on loopback that keeps every call.</summary>
internal sealed class StandIn : IAsyncDisposable
{
    private WebApplication _app;

    public ConcurrentQueue<Call> Calls { get; } = new();

    public string Url => _app.Urls.Single();

    public static Task<StandIn> StartAsync(Func<Call, Answer> answer) => StartAsync(call => Task.FromResult(answer(call)));

    public static async Task<StandIn> StartAsync(Func<Call, Task<Answer>> answer)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        var standIn = new StandIn { _app = builder.Build() };
        standIn._app.Run(async context =>
        {
            var request = context.Request;
            using var body = new StreamReader(request.Body);
            var headers = request.Headers.ToDictionary(header => header.Key.ToLowerInvariant(), header => header.Value.ToString());
            var call = new Call(request.Method, request.Path, request.QueryString.Value, headers, await body.ReadToEndAsync());
            standIn.Calls.Enqueue(call);

            var reply = await answer(call);
            context.Response.StatusCode = reply.Status;
            foreach (var (name, value) in reply.Headers)
                context.Response.Headers[name] = value;
            if (reply.Json is not null)
                await context.Response.WriteAsJsonAsync(reply.Json);
        });
        await standIn._app.StartAsync();
        return standIn;
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();
}
