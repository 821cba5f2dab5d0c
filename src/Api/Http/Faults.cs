using Issuant.Api.Web;
using Microsoft.AspNetCore.WebUtilities;
using Pools = Issuant.Application.Storage.Database;

namespace Issuant.Api.Http;

/// <summary>Answers for what went wrong outside the rules. It logs the route's pattern, never its URL.</summary>
internal sealed partial class Faults(RequestDelegate next, ILogger<Faults> logger)
{
    public async Task InvokeAsync(HttpContext context)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            await next(context);
            if (context.Response is { HasStarted: false, StatusCode: 404 or 405, ContentType: null })
                await Tell(context, context.Response.StatusCode, $"{ReasonPhrases.GetReasonPhrase(context.Response.StatusCode)}.").ExecuteAsync(context);
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // The caller has gone.
        }
        catch (Exception fault) when (!context.Response.HasStarted)
        {
            await Answer(fault, context).ExecuteAsync(context);
        }
    }

    public static IResult Tell(HttpContext context, int status, string detail) => PageHeaders.IsPage(context) ? FaultPage.Of(context, status, detail) : Problems.Of(status, detail);

    private IResult Answer(Exception fault, HttpContext context)
    {
        if (fault is BadHttpRequestException bad)
            return Tell(context, bad.StatusCode, bad.Message);

        if (Pools.IsPassing(fault))
        {
            LogUnavailable(fault.GetBaseException().Message);
            return Outages.Answer(context);
        }

        LogFault(fault, (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText);
        return Tell(context, StatusCodes.Status500InternalServerError, "Something went wrong here. The service's log has the details.");
    }

    [LoggerMessage(LogLevel.Warning, "The database is away or busy: {Cause}")]
    private partial void LogUnavailable(string cause);

    [LoggerMessage(LogLevel.Error, "{Route} failed.")]
    private partial void LogFault(Exception fault, string? route);
}
