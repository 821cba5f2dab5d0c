using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Issuant.Tests.Verification;

/// <summary>Another issuer's web server, on loopback.</summary>
internal sealed class IssuerStandIn : IAsyncDisposable
{
    private WebApplication _app;

    public ConcurrentDictionary<string, RequestDelegate> Routes { get; } = new();

    public ConcurrentQueue<string> Asked { get; } = new();

    public string Url => _app.Urls.Single();

    public static async Task<IssuerStandIn> StartAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        var standIn = new IssuerStandIn { _app = builder.Build() };
        standIn._app.Run(standIn.AnswerAsync);
        await standIn._app.StartAsync();
        return standIn;
    }

    public void Serve(string path, object body) => Routes[path] = context => context.Response.WriteAsync(body.ToString());

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private Task AnswerAsync(HttpContext context)
    {
        Asked.Enqueue(context.Request.Path);
        if (Routes.TryGetValue(context.Request.Path, out var route))
            return route(context);
        context.Response.StatusCode = StatusCodes.Status404NotFound;
        return Task.CompletedTask;
    }
}
