using System.Diagnostics;
using System.Text.Json.Nodes;
using Issuant.Api.Access;
using Issuant.Api.Http;
using Issuant.Domain;

namespace Issuant.Api.OpenId4Vci;

/// <summary>The one place where refusals become the standard's words (OpenID4VCI §6.3 and §8.3.1).</summary>
internal sealed record ProtocolError(string Code, string Description, int Status = StatusCodes.Status400BadRequest) : IResult
{
    public static readonly ProtocolError InvalidToken = new("invalid_token", "The access token is missing, not ours, or expired.", StatusCodes.Status401Unauthorized);

    public static ProtocolError AtToken(Refusal refusal) => refusal.Code switch
    {
        RefusalCode.InvalidInput or RefusalCode.PinRequired or RefusalCode.PinNotExpected => new("invalid_request", refusal.Message),
        RefusalCode.WrongCredentialType => new("invalid_authorization_details", refusal.Message),
        // One answer for all three, so that a caller cannot probe an offer's state.
        RefusalCode.NotFound or RefusalCode.OfferClosed or RefusalCode.WrongPin => new("invalid_grant", "The code or its PIN is wrong, used or expired."),
        _ => throw new UnreachableException($"Unmapped refusal: {refusal}"),
    };

    public static ProtocolError AtCredential(Refusal refusal) => refusal.Code switch
    {
        RefusalCode.UnknownType => new("unknown_credential_configuration", refusal.Message),
        RefusalCode.WrongCredentialType => new("insufficient_scope", refusal.Message, StatusCodes.Status403Forbidden),
        RefusalCode.WrongHolder => new("invalid_proof", refusal.Message),
        RefusalCode.ProofSpent => new("invalid_nonce", refusal.Message),
        RefusalCode.TooManyCopies => new("credential_request_denied", refusal.Message),
        // The rest can quote the record, which is not for whoever holds a token.
        _ => new("credential_request_denied", "The registry no longer supports this credential."),
    };

    public Task ExecuteAsync(HttpContext httpContext)
    {
        // RFC 6750 §3.1: the challenge names no error to a caller who sent no token.
        if (Status is StatusCodes.Status401Unauthorized or StatusCodes.Status403Forbidden)
            httpContext.Response.Headers.WWWAuthenticate = httpContext.Request.BearerToken() is null ? "Bearer" : $"Bearer error=\"{Code}\"";

        // RFC 6749 §5.2 allows only printable ASCII, without quotes or backslashes.
        var description = string.Concat(Description.Select(letter => letter is < ' ' or > '~' or '"' or '\\' ? '\'' : letter));
        return Bodies.Json(new JsonObject { ["error"] = Code, ["error_description"] = description }, Status).ExecuteAsync(httpContext);
    }
}
