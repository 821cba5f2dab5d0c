using Issuant.Api.Access;
using Issuant.Api.Http;
using Issuant.Application.Audit;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.Audit;

internal static class AuditEndpoints
{
    private const string PlainText = "text/plain; charset=utf-8";

    public static void MapCheckpoints(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/audit/key", (AuditLog log) => Results.Text($"{log.VerifierKey}\n", PlainText));
        routes.MapGet("/audit/checkpoint", async (HttpResponse response, AuditLog log, CancellationToken cancellation) =>
        {
            response.Headers.CacheControl = "no-cache";
            return Results.Text((await log.LatestAsync(cancellation)).Note, PlainText);
        });
    }

    public static void MapAuditExport(this IEndpointRouteBuilder routes) => routes.MapGet("/audit/export", ExportAsync).Allow(Role.Auditor);

    private static async Task<IResult> ExportAsync(HttpResponse response, AuditLog log, LogExport export, CancellationToken cancellation)
    {
        try
        {
            var checkpoint = await log.CaughtUpAsync(cancellation);
            response.ContentType = "application/jsonl";
            await export.WriteAsync(checkpoint, response.BodyWriter, cancellation);
            return Results.Empty;
        }
        catch (LogBehindException behind)
        {
            return Problems.Of(StatusCodes.Status409Conflict, behind.Message);
        }
    }
}
