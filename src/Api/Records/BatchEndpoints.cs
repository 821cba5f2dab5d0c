using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Issuant.Api.Access;
using Issuant.Api.Http;
using Issuant.Api.Limits;
using Issuant.Application;
using Issuant.Application.Catalogues;
using Issuant.Application.Commands;
using Issuant.Application.Records;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;

namespace Issuant.Api.Records;

/// <summary>All that a client needs to read a file as the service would.</summary>
internal sealed record ModelDescription(SourceModel Model, IReadOnlyList<string> CredentialTypes, Uri? Issuer);

/// <param name="Result">Absent if the row was refused.</param>
/// <param name="Writes">Whether the row has any effect. An unchanged record can have one, such as a new type's first offer.</param>
internal sealed record RowResult(RecordResult? Result, int Offered = 0, int Revoked = 0, bool Writes = false, IReadOnlyList<string>? Warnings = null, RowRefusal? Refused = null)
{
    /// <summary>How many offers it scheduled for a later day. Absent if none.</summary>
    public int? Scheduled { get; init; }
}

internal sealed record RowRefusal(string Code, string Detail, IReadOnlyList<FieldError> Errors);

internal sealed record BatchAnswer(IReadOnlyList<RowResult> Results);

internal static class BatchEndpoints
{
    public static readonly JsonSerializerOptions Wire = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public static void MapBatches(this IEndpointRouteBuilder routes)
    {
        var records = routes.MapGroup("/api/v1/records/{model}").Allow(Role.Registry);
        records.MapGet("", Describe);
        records.MapPost("/batch", PostAsync).RequireRateLimiting(LimitServices.Bulk);
    }

    public static ModelDescription Description(string model, CatalogueCache catalogues, PublicUrls urls) =>
        new(catalogues.Latest.Model(model), [.. catalogues.Latest.TypesOf(model).Select(type => type.Code)], new(urls.Issuer));

    private static IResult Describe(string model, CatalogueCache catalogues, PublicUrls urls) => Results.Json(Description(model, catalogues, urls), Wire);

    private static async Task<IResult> PostAsync(string model, HttpContext context, CommandBus bus)
    {
        JsonObject body;
        try
        {
            body = await context.Request.ReadObjectAsync(PostBatch.MaxBytes);
        }
        catch (FormatException problem)
        {
            return Problems.From(Refusal.Invalid("body", problem.Message));
        }

        // A misspelt wish for a rehearsal must not store anything.
        if (body.Any(member => member.Key is not ("mode" or "records")) || context.Request.Query.Count > 0)
            return Problems.From(Refusal.Invalid("body", "May hold only records and mode, and the URL no query."));
        if (ModeIn(body) is not { } mode)
            return Problems.From(Refusal.Invalid("mode", "Must be store, rehearse or survey."));
        if (body["records"] is not JsonArray records)
            return Problems.From(Refusal.Invalid("records", "Must be a list of records."));

        var outcome = await bus.SendAsync(new PostBatch(model, [.. records], mode) { By = context.User.Actor() }, context.RequestAborted);
        return outcome.Refusal is { } refusal ? Problems.From(refusal) : Results.Json(new BatchAnswer([.. outcome.Value.Select(ResultOf)]), Wire);
    }

    private static BatchMode? ModeIn(JsonObject body) => body["mode"]?.ToString() switch
    {
        null or "store" => BatchMode.Store,
        "rehearse" => BatchMode.Rehearse,
        "survey" => BatchMode.Survey,
        _ => null,
    };

    public static RowResult ResultOf(Outcome<PostedRecord> row) => row.Refusal is { } refusal
        ? new(null, Refused: new(refusal.Code.Spelled(), Clip(refusal.Message), [.. refusal.Fields.Take(10).Select(error => new FieldError(Clip(error.Field), Clip(error.Message)))]))
        : new(
            row.Value.Result,
            row.Value.Events.Count(happened => happened is OfferCreated),
            row.Value.Events.Count(happened => happened is CredentialRevoked),
            row.Value.Result is RecordResult.New || row.Value.Events.Count > 0 || row.Value.ChangesPerson,
            row.Value.Warnings is [] ? null : [.. row.Value.Warnings.Select(Clip)])
        {
            Scheduled = row.Value.Events.OfType<OfferScheduled>().Count() is > 0 and var count ? count : null,
        };

    // jq's message can quote a whole record, and there are up to a thousand of them.
    private static string Clip(string text) => text.Length <= 500 ? text : $"{text[..500]}…";
}
