using System.Text;
using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Api.OpenId4Vci;
using Issuant.Application.Presentations;
using Issuant.Formats;
using Issuant.Formats.Presentations;
using Issuant.Formats.SdJwt;
using Issuant.Formats.Verification;
using Microsoft.AspNetCore.WebUtilities;

namespace Issuant.Api.Presentations;

/// <summary>What a wallet calls: the request object, and direct_post (OpenID4VP §8.2).</summary>
internal static class WalletEndpoints
{
    private const string Closed = "This request was answered, has expired, or never existed. Ask for a new QR code.";

    public static void MapOpenId4Vp(this IEndpointRouteBuilder routes)
    {
        var request = routes.MapGroup($"{PresentationDesk.Route}/{{link}}").AddEndpointFilter((invocation, next) =>
        {
            invocation.HttpContext.Response.Headers.CacheControl = "no-store";
            return next(invocation);
        });
        request.MapGet("", RequestObjectAsync);
        request.MapPost("/response", AnswerAsync);
    }

    // Reading spends nothing, so a second scan does no harm.
    private static async Task<IResult> RequestObjectAsync(string link, RequestStore store, PresentationDesk desk, CancellationToken cancellation) =>
        await store.FindPendingAsync(link, cancellation) is { } request
            ? Results.Text(Encoding.ASCII.GetBytes(await desk.SignAsync(request, cancellation)), $"application/{PresentationDesk.RequestType}")
            : new ProtocolError("invalid_request_uri", Closed, StatusCodes.Status404NotFound);

    private static async Task<IResult> AnswerAsync(string link, HttpRequest http, RequestStore store, PresentationDesk desk, CancellationToken cancellation)
    {
        if (await store.FindPendingAsync(link, cancellation) is not { } request)
            return Invalid(Closed);

        string? presentation;
        try
        {
            presentation = await PresentationAsync(http, desk.State(request));
        }
        catch (FormatException problem)
        {
            return Invalid(problem.Message);
        }
        catch (BadHttpRequestException problem)
        {
            return new ProtocolError("invalid_request", problem.Message, problem.StatusCode);
        }

        // The wallet's own words are a stranger's, so they do not reach the counter.
        var finding = presentation is null ? Finding.No(Rejection.Declined, "The person declined, or their wallet has no such credential.") : await desk.JudgeAsync(request, presentation);
        if (!await store.SettleAsync(request, finding, cancellation))
            return Invalid(Closed);
        return finding.Error is { } error and not Rejection.Declined ? Invalid($"{Finding.Spelled(error)}: {finding.Detail}") : Bodies.Json(new JsonObject());
    }

    /// <summary>Null if the wallet answered with an error.</summary>
    private static async Task<string?> PresentationAsync(HttpRequest http, string state)
    {
        if (http.ContentType?.StartsWith("application/x-www-form-urlencoded", StringComparison.OrdinalIgnoreCase) is not true)
            throw new FormatException("Send the parameters as application/x-www-form-urlencoded.");

        var form = QueryHelpers.ParseQuery(Encoding.UTF8.GetString(await http.ReadAllAsync(SdJwtToken.MaxLength)));
        if (form.GetValueOrDefault("state") != state)
            throw new FormatException("The state is missing, or is not this request's.");
        return (form.GetValueOrDefault("vp_token"), form.GetValueOrDefault("error")) switch
        {
            ([{ } token], []) => Question.PresentationIn(JsonText.ParseObject(Encoding.UTF8.GetBytes(token))),
            ([], [_]) => null,
            _ => throw new FormatException("Send one vp_token or one error."),
        };
    }

    private static ProtocolError Invalid(string description) => new("invalid_request", description);
}
