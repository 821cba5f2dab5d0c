using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Api.Access;
using Issuant.Api.Http;
using Issuant.Api.Records;
using Issuant.Application.Commands;
using Issuant.Application.Connectors;
using Issuant.Application.Connectors.Stores;
using Issuant.Domain;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.Connectors;

/// <param name="Report">Absent until the pass has ended, and so are the others.</param>
/// <param name="Listed">All rows that need attention, whichever pass found them.</param>
internal sealed record PassAnswer(
    Guid Id, PassReport? Report = null, Waiting? Waiting = null, IReadOnlyDictionary<RowState, int>? Listed = null);

/// <summary>A pass can outlast any proxy's patience, so one request starts it and others ask how it went.</summary>
internal static class PassEndpoints
{
    public const string Path = "/api/v1/registry/passes";

    private const int MaxBodyBytes = 1024;
    private const string OptionsRule = "May hold only full and dryRun, each true or false, and the URL no query.";

    public static void MapRegistryPasses(this IEndpointRouteBuilder routes)
    {
        var passes = routes.MapGroup(Path).Allow(Role.Registry, Role.Operator);
        passes.MapPost("", StartAsync);
        passes.MapGet("/{id}", GetAsync);
    }

    private static async Task<IResult> StartAsync(HttpContext context, CommandBus bus)
    {
        JsonObject body;
        try
        {
            body = await context.Request.ReadObjectAsync(MaxBodyBytes);
        }
        catch (FormatException problem)
        {
            return Problems.From(Refusal.Invalid("body", problem.Message));
        }

        // A misspelt wish for a dry run must not store anything.
        if (!body.All(IsOption) || context.Request.Query.Count > 0)
            return Problems.From(Refusal.Invalid("body", OptionsRule));

        bool IsSet(string name) => body[name]?.GetValueKind() is JsonValueKind.True;
        var command = new ReadRegistry(IsSet("full"), IsSet("dryRun")) { By = context.User.Actor() };
        var outcome = await bus.SendAsync(command, context.RequestAborted);
        if (outcome.Refusal is { } refusal)
            return Problems.From(refusal);

        var answer = new PassAnswer(outcome.Value);
        return Results.Json(answer, BatchEndpoints.Wire, statusCode: StatusCodes.Status202Accepted);
    }

    private static bool IsOption(KeyValuePair<string, JsonNode?> member) =>
        member.Key is "full" or "dryRun" && member.Value?.GetValueKind() is JsonValueKind.True or JsonValueKind.False;

    private static async Task<IResult> GetAsync(
        string id, PassRequests requests, ConnectorStatusReader reader, CancellationToken cancellation)
    {
        var request = Guid.TryParse(id, out var requestId) ? await requests.FindAsync(requestId, cancellation) : null;
        if (request is null)
            return Problems.From(Refusal.NotFound("pass"));

        var status = request.Report is null ? null : await reader.ReadAsync(cancellation);
        var answer = new PassAnswer(request.Id, request.Report, status?.Waiting, status?.Listed);
        return Results.Json(answer, BatchEndpoints.Wire);
    }
}
