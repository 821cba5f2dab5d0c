using Issuant.Api.Http;
using Issuant.Application.StatusLists;
using Issuant.Domain;
using Microsoft.Net.Http.Headers;

namespace Issuant.Api.StatusLists;

internal static class StatusListEndpoint
{
    public static void MapStatusLists(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/status/{id}", (string id, HttpContext context, StatusListPublisher publisher) => GetAsync(id, null, context, publisher));
        routes.MapGet("/status/{id}/{purpose}", GetAsync);
    }

    private static async Task<IResult> GetAsync(string id, string? purpose, HttpContext context, StatusListPublisher publisher)
    {
        // Token Status List §8.4.
        if (context.Request.Query.ContainsKey("time"))
            return Problems.Of(StatusCodes.Status501NotImplemented, "Earlier lists are not served here.");
        if (!Guid.TryParseExact(id, "N", out var listId) || (purpose is not null && !BitstringLists.Purposes.ContainsKey(purpose)) || await publisher.GetAsync(listId, purpose) is not { } list)
            return Problems.From(Refusal.NotFound("status list"));

        // A cache may keep it, but must ask each time whether it still holds.
        context.Response.Headers.CacheControl = "no-cache";
        return Results.Bytes(list.Token, purpose is null ? "application/statuslist+jwt" : "application/vc+jwt", entityTag: new EntityTagHeaderValue($"\"{list.Edition}\"", isWeak: true));
    }
}
