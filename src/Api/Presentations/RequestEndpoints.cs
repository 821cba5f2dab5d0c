using System.Text.Json.Nodes;
using Issuant.Api.Access;
using Issuant.Api.Http;
using Issuant.Api.Verification;
using Issuant.Application.Presentations;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Formats;
using Issuant.Formats.Verification;

namespace Issuant.Api.Presentations;

/// <summary>What a shop's own system calls.</summary>
internal static class RequestEndpoints
{
    private const int MaxBodyBytes = 64 * 1024;

    public static void MapPresentationRequests(this IEndpointRouteBuilder routes)
    {
        routes.MapPost("/api/v1/presentation-requests", AskAsync).Allow(Role.Verifier);
        routes.MapGet("/api/v1/presentation-requests/{id}", ReadAsync).Allow(Role.Verifier);
    }

    private static async Task<IResult> AskAsync(HttpContext context, PresentationDesk desk)
    {
        var (body, unreadable) = await context.Request.ReadMembersAsync(MaxBodyBytes, "credentialType", "claims");
        if (unreadable is not null)
            return Problems.From(unreadable);
        if (body.Text("credentialType") is not { } type)
            return Problems.From(Refusal.Invalid("credentialType", "Must be a type's code."));
        if ((body["claims"] ?? new JsonArray()) is not JsonArray claims || claims.Any(claim => claim.AsText() is null))
            return Problems.From(Refusal.Invalid("claims", "Must be an array of claim paths, as in [\"amount\"]."));

        var (request, refusal) = await desk.AskAsync(type, [.. claims.Select(claim => claim.AsText()!)], context.User.Actor(), context.RequestAborted);
        return request is null
            ? Problems.From(refusal!)
            : Bodies.Json(new JsonObject { ["id"] = request.Id, ["uri"] = desk.Uri(request), ["expiresAt"] = request.ExpiresAt.UtcDateTime });
    }

    private static async Task<IResult> ReadAsync(string id, HttpContext context, RequestStore store, TimeProvider clock)
    {
        if (!Guid.TryParse(id, out var requestId) || await store.FindAsync(requestId, context.User.Actor(), context.RequestAborted) is not { } request)
            return Problems.From(Refusal.NotFound("presentation request"));

        return Bodies.Json(new JsonObject
        {
            ["state"] = request.StateAt(clock.GetUtcNow()).ToString().ToLowerInvariant(),
            ["claims"] = request.Finding?.Claims,
            ["error"] = request.Finding?.Error is { } error ? Finding.Spelled(error) : null,
            ["detail"] = request.Finding?.Detail,
        }.Present());
    }
}
