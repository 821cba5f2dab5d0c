using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Application.Issuances;
using Issuant.Formats;

namespace Issuant.Api.OpenId4Vci;

/// <summary>An authenticated request, decrypted, with the key that its answer is to be encrypted to.</summary>
internal sealed record WalletCall(AccessToken Token, JsonObject Body, Recipient? Recipient)
{
    private const string Encrypted = "application/jwt";

    /// <param name="malformed">The endpoint's error code for a body that cannot be read.</param>
    public static async Task<Step<WalletCall>> ReadAsync(HttpRequest request, Sender sender, Encryption encryption, string malformed)
    {
        var token = await sender.AuthenticateAsync(request);
        if (token.Error is { } refused)
            return refused;

        var (isEncrypted, code) = (request.ContentType?.StartsWith(Encrypted, StringComparison.OrdinalIgnoreCase) is true, malformed);
        try
        {
            var body = isEncrypted
                ? JsonText.ParseObject(await encryption.DecryptAsync(await request.ReadAllAsync(WalletProtocol.MaxBodyBytes), request.HttpContext.RequestAborted))
                : await request.ReadObjectAsync(WalletProtocol.MaxBodyBytes);
            if (body["credential_response_encryption"] is not { } parameters)
                return new WalletCall(token.Value, body, null);

            code = "invalid_encryption_parameters";
            return isEncrypted || Dialects.MayAskPlainlyForEncryption(parameters)
                ? new WalletCall(token.Value, body, Recipient.Parse(parameters))
                : new ProtocolError(code, "A request for an encrypted response must be encrypted itself.");
        }
        catch (FormatException problem)
        {
            return new ProtocolError(code, problem.Message);
        }
        catch (BadHttpRequestException problem)
        {
            return new ProtocolError(code, problem.Message, problem.StatusCode);
        }
    }

    public IResult Answer(JsonObject body, int status = StatusCodes.Status200OK) =>
        Recipient is null ? Bodies.Json(body, status) : Results.Text(Recipient.Encrypt(body), Encrypted, statusCode: status);
}
