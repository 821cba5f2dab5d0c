using System.Text.Json.Nodes;
using Issuant.Api.Access;
using Issuant.Api.Http;
using Issuant.Application;
using Issuant.Application.Commands;
using Issuant.Application.Issuances;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Formats;

namespace Issuant.Api.OpenId4Vci;

// OpenID4VCI §8.
internal static class CredentialEndpoint
{
    public static async Task<IResult> PostAsync(HttpRequest request, CommandBus bus, WalletTokens tokens, PublicUrls urls, TimeProvider clock, CancellationToken cancellation)
    {
        if (request.BearerToken() is not { } bearer || tokens.OpenAccessToken(bearer) is not { } token)
            return ProtocolError.InvalidToken;

        JsonObject body;
        try
        {
            body = await request.ReadObjectAsync(WalletProtocol.MaxBodyBytes);
        }
        catch (FormatException problem)
        {
            return Malformed(problem.Message);
        }
        catch (BadHttpRequestException problem)
        {
            return Malformed(problem.Message) with { Status = problem.StatusCode };
        }

        if (CheckShape(body, token) is { } error)
            return error;

        HolderProof proof;
        try
        {
            proof = HolderProof.Verify(body["proofs"]!["jwt"]![0].AsText() ?? "", urls.Issuer, clock.GetUtcNow());
        }
        catch (FormatException problem)
        {
            return new ProtocolError("invalid_proof", problem.Message);
        }

        if (tokens.OpenNonce(proof.Nonce) is not { } nonceExpiry)
            return new ProtocolError("invalid_nonce", "The nonce is not ours, or has expired. Fetch another.");

        // Remembered a little past the nonce's life, for a node whose clock is behind.
        var spent = new SpentProof(proof.Id, nonceExpiry + WalletTokens.NonceLifetime);
        var type = token.Identifier ?? body.Text("credential_configuration_id")!;
        var outcome = await bus.SendAsync(new CollectCredential(token.OfferId, type, proof.Key, spent) { By = Actors.Wallet }, cancellation);
        return outcome.Refusal is { } refusal
            ? ProtocolError.AtCredential(refusal)
            : Bodies.Json(new JsonObject { ["credentials"] = new JsonArray(new JsonObject { ["credential"] = outcome.Value.Encoded }) });
    }

    private static ProtocolError? CheckShape(JsonObject body, AccessToken token) => (body.Text("credential_configuration_id"), body.Text("credential_identifier")) switch
    {
        (null, null) or (not null, not null) => Malformed("Send either credential_configuration_id or credential_identifier."),
        (_, { } identifier) when identifier != token.Identifier => new("unknown_credential_identifier", "The token response gave no such identifier."),
        (not null, _) when token.Identifier is not null => Malformed("Send the credential_identifier that the token response gave."),
        _ when body["credential_response_encryption"] is not null => new("invalid_encryption_parameters", "This issuer does not encrypt responses."),
        _ => ((body["proofs"] as JsonObject) is { Count: 1 } proofs ? proofs["jwt"] as JsonArray : null) switch
        {
            null or [] => new("invalid_proof", "Send one proof of type jwt in proofs."),
            [_] => null,
            _ => Malformed("This issuer takes one proof in a request."),
        },
    };

    private static ProtocolError Malformed(string description) => new("invalid_credential_request", description);
}
