using System.Text.Json.Nodes;
using Issuant.Api.Access;
using Issuant.Api.Http;
using Issuant.Application.Commands;
using Issuant.Application.Offers;
using Issuant.Application.Records;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Offers;

namespace Issuant.Api.Records;

internal static class RecordEndpoints
{
    public static void MapRecords(this IEndpointRouteBuilder routes)
    {
        var records = routes.MapGroup("/api/v1/records/{model}").Allow(Role.Registry);
        records.MapPost("", PostAsync);
        records.MapDelete("/{**key}", DeleteAsync);
    }

    private static async Task<IResult> DeleteAsync(string model, string? key, HttpContext context, CommandBus bus)
    {
        // Odoo's keys often hold slashes, the one escape that routing leaves undecoded.
        var command = new DeleteRecord(model, key?.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase) ?? "") { By = context.User.Actor() };
        var outcome = await bus.SendAsync(command, context.RequestAborted);
        return outcome.Refusal is { } refusal ? Problems.From(refusal) : Bodies.Json(new JsonObject { ["changed"] = outcome.Value is not [], ["offers"] = new JsonArray() });
    }

    private static async Task<IResult> PostAsync(string model, HttpContext context, CommandBus bus, OfferSecrets secrets)
    {
        JsonObject body;
        try
        {
            body = await context.Request.ReadObjectAsync(RecordReader.MaxBytes);
        }
        catch (FormatException problem)
        {
            return Problems.From(Refusal.Invalid("body", problem.Message));
        }

        var outcome = await bus.SendAsync(new PostRecord(model, body) { By = context.User.Actor() }, context.RequestAborted);
        return outcome.Refusal is { } refusal ? Problems.From(refusal) : Bodies.Json(new JsonObject
        {
            ["changed"] = outcome.Value.Result is RecordResult.New or RecordResult.Changed,
            ["offers"] = new JsonArray([.. outcome.Value.OpenOffers.Select(offer => Describe(offer, secrets))]),
            ["warnings"] = outcome.Value.Warnings.Select(warning => (JsonNode)warning).OrNone(),
        }.Present());
    }

    private static JsonObject Describe(Offer offer, OfferSecrets secrets) => new JsonObject
    {
        ["id"] = offer.Id,
        ["credentialType"] = offer.Basis.Type,
        ["uri"] = secrets.Uri(offer),
        ["txCode"] = secrets.Pin(offer),
        ["expiresAt"] = offer.ExpiresAt.UtcDateTime,
    }.Present();
}
