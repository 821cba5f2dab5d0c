using System.Text.Json.Nodes;
using Issuant.Api.Access;
using Issuant.Api.Http;
using Issuant.Application;
using Issuant.Application.Portal;
using Issuant.Application.Records;
using Issuant.Domain;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.Portal;

/// <summary>A registry that has already identified a person asks for a link that signs them in.</summary>
internal static class LinkEndpoint
{
    public static void MapPortalLinks(this IEndpointRouteBuilder routes) => routes.MapPost("/api/v1/portal-links", PostAsync).Allow(Role.Registry);

    private static async Task<IResult> PostAsync(HttpContext context, PortalSessions sessions, PublicUrls urls)
    {
        JsonObject body;
        try
        {
            body = await context.Request.ReadObjectAsync(4096);
        }
        catch (FormatException problem)
        {
            return Problems.From(Refusal.Invalid("body", problem.Message));
        }

        if ((body["subjectId"] as JsonValue)?.ToString() is not { Length: > 0 and <= RecordReader.MaxKeyLength } subjectId)
            return Problems.From(Refusal.Invalid("subjectId", $"Must be the registry's id of the person, in at most {RecordReader.MaxKeyLength} characters."));

        return await sessions.NewLinkAsync(subjectId, context.RequestAborted) is var (link, expiresAt)
            ? Bodies.Json(new JsonObject { ["url"] = $"{urls.Issuer}{PortalPaths.Link}/{link}", ["expiresAt"] = expiresAt.UtcDateTime })
            : Problems.From(Refusal.NotFound("person"));
    }
}
