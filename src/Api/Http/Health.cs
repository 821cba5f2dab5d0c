using Issuant.Application.Ledgers;
using Issuant.Application.Restores;

namespace Issuant.Api.Http;

internal static class Health
{
    public static void MapHealth(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/health/live", () => Results.Text("live")).NeedsNoDatabase();
        routes.MapGet("/health/ready", async (HttpContext context, DossierReader reader, CheckpointKeeper keeper) =>
        {
            // Through the ledger, so that it fails when issuing would.
            await reader.CatalogueAsync();
            return keeper.Objection is null ? Results.Text("ready") : Outages.Answer(context, "The database does not match the audit log. The service's log has the details.");
        });
    }
}
