using System.Text;
using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Application.Commands;
using Issuant.Application.Issuances;
using Issuant.Application.Offers;
using Issuant.Domain;
using Issuant.Domain.Offers;
using Issuant.Formats;
using Microsoft.AspNetCore.WebUtilities;

namespace Issuant.Api.OpenId4Vci;

// OpenID4VCI §6.
internal static class TokenEndpoint
{
    public const string DetailsType = "openid_credential";

    public static async Task<IResult> PostAsync(HttpRequest request, CommandBus bus, WalletTokens tokens, CancellationToken cancellation)
    {
        if (request.ContentType?.StartsWith("application/x-www-form-urlencoded", StringComparison.OrdinalIgnoreCase) is not true)
            return new ProtocolError("invalid_request", "Send the parameters as application/x-www-form-urlencoded.");

        byte[] body;
        try
        {
            body = await request.ReadAllAsync(WalletProtocol.MaxBodyBytes);
        }
        catch (BadHttpRequestException problem)
        {
            return new ProtocolError("invalid_request", problem.Message, problem.StatusCode);
        }

        var form = QueryHelpers.ParseQuery(Encoding.UTF8.GetString(body));
        // RFC 6749 §3.2: a parameter with no value counts as absent, and none may repeat.
        string? Parameter(string name) => form.GetValueOrDefault(name) is [{ Length: > 0 } value] ? value : null;

        if (form.Any(parameter => parameter.Value.Count > 1 && parameter.Key is not "resource"))
            return new ProtocolError("invalid_request", "A parameter is repeated.");
        if (Parameter("grant_type") is not { } grant)
            return new ProtocolError("invalid_request", "grant_type is required.");
        if (grant is not OfferSecrets.Grant)
            return new ProtocolError("unsupported_grant_type", $"Only {OfferSecrets.Grant} is supported.");
        if (AskedTypes(Parameter("authorization_details")) is not { } asked)
            return new ProtocolError("invalid_authorization_details", $"Each entry needs the type {DetailsType} and a credential_configuration_id.");

        var outcome = await bus.SendAsync(new RedeemOffer(Parameter("pre-authorized_code") ?? "", Parameter("tx_code"), asked) { By = Actors.Wallet }, cancellation);
        return outcome.Refusal is { } refusal ? ProtocolError.AtToken(refusal) : Bodies.Json(Grant(outcome.Value, byIdentifier: asked.Length > 0, tokens));
    }

    private static JsonObject Grant(Offer offer, bool byIdentifier, WalletTokens tokens) => new JsonObject
    {
        ["access_token"] = tokens.Seal(new AccessToken(offer.Id, offer.AwaitedUntil.GetValueOrDefault().ToUnixTimeSeconds(), byIdentifier ? offer.Basis.Type : null)),
        ["token_type"] = "Bearer",
        ["expires_in"] = (int)OfferDecider.TokenLifetime.TotalSeconds,
        // Version 1.0 moved these to the nonce endpoint, but OpenSPP's guide looks for them here.
        ["c_nonce"] = tokens.NewNonce(),
        ["c_nonce_expires_in"] = (int)WalletTokens.NonceLifetime.TotalSeconds,
        ["authorization_details"] = byIdentifier
            ? new JsonArray(new JsonObject { ["type"] = DetailsType, ["credential_configuration_id"] = offer.Basis.Type, ["credential_identifiers"] = new JsonArray(offer.Basis.Type) })
            : null,
    }.Present();

    private static string[]? AskedTypes(string? details)
    {
        if (details is null)
            return [];

        try
        {
            var entries = JsonText.Parse(Encoding.UTF8.GetBytes(details)) as JsonArray ?? [];
            string[] types = [.. entries.OfType<JsonObject>().Where(entry => entry.Text("type") is DetailsType).Select(entry => entry.Text("credential_configuration_id")).OfType<string>()];
            return types.Length > 0 && types.Length == entries.Count ? types : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }
}
