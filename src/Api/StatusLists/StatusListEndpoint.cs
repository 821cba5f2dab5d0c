using Issuant.Api.Http;
using Issuant.Application.StatusLists;
using Issuant.Domain;
using Microsoft.Net.Http.Headers;

namespace Issuant.Api.StatusLists;

internal static class StatusListEndpoint
{
    public static void MapStatusLists(this IEndpointRouteBuilder routes) => routes.MapGet("/status/{id}", GetAsync);

    private static async Task<IResult> GetAsync(string id, HttpContext context, StatusListPublisher publisher)
    {
        // Token Status List §8.4.
        if (context.Request.Query.ContainsKey("time"))
            return Problems.Of(StatusCodes.Status501NotImplemented, "Earlier lists are not served here.");
        if (!Guid.TryParseExact(id, "N", out var listId) || await publisher.GetAsync(listId) is not { } list)
            return Problems.From(Refusal.NotFound("status list"));

        // A cache may keep it, but must ask each time whether it still holds.
        context.Response.Headers.CacheControl = "no-cache";
        return Results.Bytes(list.Token, "application/statuslist+jwt", entityTag: new EntityTagHeaderValue($"\"{list.Edition}\"", isWeak: true));
    }
}
