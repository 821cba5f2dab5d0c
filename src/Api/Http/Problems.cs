using System.Text.Json;
using Issuant.Domain;

namespace Issuant.Api.Http;

/// <summary>RFC 9457 problem details.</summary>
internal static class Problems
{
    public static IResult Of(int status, string detail) => Results.Problem(detail, statusCode: status);

    public static IResult From(Refusal refusal)
    {
        var extensions = new Dictionary<string, object?> { ["code"] = refusal.Code.Spelled() };
        if (refusal.Fields.Count > 0)
            extensions["errors"] = refusal.Fields.GroupBy(error => error.Field, error => error.Message).ToDictionary(field => field.Key, field => field.ToArray());

        var status = refusal.Code switch
        {
            RefusalCode.InvalidInput => StatusCodes.Status400BadRequest,
            RefusalCode.NotFound or RefusalCode.UnknownType => StatusCodes.Status404NotFound,
            _ => StatusCodes.Status422UnprocessableEntity,
        };
        return Results.Problem(refusal.Message, statusCode: status, extensions: extensions);
    }

    public static string Spelled(this RefusalCode code) => JsonNamingPolicy.SnakeCaseUpper.ConvertName(code.ToString());
}
