using Issuant.Application.Ledgers;

namespace Issuant.Api.Http;

internal static class Health
{
    public static void MapHealth(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/health/live", () => Results.Text("live"));
        routes.MapGet("/health/ready", async (DossierReader reader) =>
        {
            // Through the ledger, so that it fails when issuing would.
            await reader.CatalogueAsync();
            return Results.Text("ready");
        });
    }
}
