using Issuant.Application.Storage;

namespace Issuant.Api.Http;

/// <summary>Turns callers away at once while the database is known to be away.</summary>
internal static class Outages
{
    private static readonly object NoDatabase = new();

    public static T NeedsNoDatabase<T>(this T route) where T : IEndpointConventionBuilder => route.WithMetadata(NoDatabase);

    /// <summary>Goes after routing.</summary>
    public static void UseOutageAnswers(this WebApplication app)
    {
        var watch = app.Services.GetRequiredService<DatabaseWatch>();
        app.Use((context, next) => watch.IsAway && context.GetEndpoint() is RouteEndpoint route && !route.Metadata.Contains(NoDatabase)
            ? Answer(context).ExecuteAsync(context)
            : next(context));
    }

    public static IResult Answer(HttpContext context, string detail = "The database is away or busy. Try again.")
    {
        context.Response.Headers.RetryAfter = "2";
        return Faults.Tell(context, StatusCodes.Status503ServiceUnavailable, detail);
    }
}
