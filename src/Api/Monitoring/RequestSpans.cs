using System.Diagnostics;
using Issuant.Application.Monitoring;

namespace Issuant.Api.Monitoring;

/// <summary>A span for each request. Unlike the usual instrumentation, it takes no text from the caller: no URL, address, agent or baggage.</summary>
internal sealed class RequestSpans(RequestDelegate next)
{
    private static readonly string[] Methods = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

    public async Task InvokeAsync(HttpContext context)
    {
        // A caller's trace is not joined: the public could then choose what is sampled, and put what they like in its id.
        Activity.Current = null;
        using var span = Telemetry.Spans.StartActivity("HTTP", ActivityKind.Server);
        await next(context);
        if (span is not { IsAllDataRequested: true })
            return;

        var (method, route) = (Array.Find(Methods, known => known == context.Request.Method), (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText);
        span.DisplayName = $"{method ?? "HTTP"} {route}".TrimEnd();
        span.SetTag("http.request.method", method ?? "_OTHER").SetTag("http.route", route).SetTag("http.response.status_code", context.Response.StatusCode);
        if (context.Response.StatusCode >= StatusCodes.Status500InternalServerError)
            span.SetStatus(ActivityStatusCode.Error);
    }
}
