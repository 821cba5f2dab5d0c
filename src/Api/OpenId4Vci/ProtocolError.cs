using System.Diagnostics;
using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Application.Commands;
using Issuant.Application.Monitoring;
using Issuant.Domain;

namespace Issuant.Api.OpenId4Vci;

/// <summary>The one place where refusals become the standard's words (OpenID4VCI §6.3 and §8.3.1).</summary>
internal sealed record ProtocolError(string Code, string Description, int Status = StatusCodes.Status400BadRequest) : IResult
{
    public static readonly ProtocolError InvalidToken = new("invalid_token", "The access token is missing, not ours, or expired.", StatusCodes.Status401Unauthorized);

    // One answer for every cause, so that a caller cannot probe an offer's state.
    public static readonly ProtocolError InvalidGrant = new("invalid_grant", "The code or its PIN is wrong, used or expired.");

    /// <summary>The scheme to challenge with.</summary>
    public string Scheme { get; init; } = "Bearer";

    /// <summary>Older drafts hand out the next nonce with an error.</summary>
    public string? Nonce { get; init; }

    public static ProtocolError AtToken(Refusal refusal) => refusal.Code switch
    {
        RefusalCode.InvalidInput or RefusalCode.PinRequired or RefusalCode.PinNotExpected => new("invalid_request", refusal.Message),
        RefusalCode.WrongCredentialType => new("invalid_authorization_details", refusal.Message),
        RefusalCode.NotFound or RefusalCode.OfferClosed or RefusalCode.WrongPin => InvalidGrant,
        _ => throw new UnreachableException($"Unmapped refusal: {refusal}"),
    };

    public static ProtocolError AtCredential(Refusal refusal) => refusal.Code switch
    {
        RefusalCode.UnknownType => new("unknown_credential_configuration", refusal.Message),
        RefusalCode.UnknownTransaction => new("invalid_transaction_id", refusal.Message),
        RefusalCode.WrongCredentialType => new("insufficient_scope", refusal.Message, StatusCodes.Status403Forbidden),
        RefusalCode.WrongHolder => new("invalid_proof", refusal.Message),
        RefusalCode.ProofSpent => new("invalid_nonce", refusal.Message),
        RefusalCode.TooManyCopies => new("credential_request_denied", refusal.Message),
        // The rest can quote the record, which is not for whoever holds a token.
        _ => new("credential_request_denied", "The registry no longer supports this credential."),
    };

    public Task ExecuteAsync(HttpContext httpContext)
    {
        Telemetry.AnsweredWith(Code);

        // RFC 6750 §3.1: the challenge names no error to a caller who sent no token.
        if (Status is StatusCodes.Status401Unauthorized or StatusCodes.Status403Forbidden)
            httpContext.Response.Headers.WWWAuthenticate = Sender.TokenIn(httpContext.Request) is null ? Scheme : $"{Scheme} error=\"{Code}\"";

        // RFC 6749 §5.2 allows only printable ASCII, without quotes or backslashes.
        var description = string.Concat(Description.Select(letter => letter is < ' ' or > '~' or '"' or '\\' ? '\'' : letter));
        return Bodies.Json(new JsonObject { ["error"] = Code, ["error_description"] = description, ["c_nonce"] = Nonce }.Present(), Status).ExecuteAsync(httpContext);
    }
}

/// <summary>What one step of a protocol request gives, or the error that ends the request.</summary>
internal sealed class Step<T>
{
    private readonly T? _value;

    private Step(T? value, ProtocolError? error) => (_value, Error) = (value, error);

    public ProtocolError? Error { get; }

    public T Value => Error is null ? _value! : throw new InvalidOperationException($"The step failed: {Error.Code}.");

    public static Step<T> From(Outcome<T> outcome, Func<Refusal, ProtocolError> explain) => outcome.Refusal is { } refusal ? explain(refusal) : outcome.Value;

    public static implicit operator Step<T>(T value) => new(value, null);

    public static implicit operator Step<T>(ProtocolError error) => new(default, error);
}
