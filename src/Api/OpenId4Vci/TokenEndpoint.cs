using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Issuant.Api.Http;
using Issuant.Application.Commands;
using Issuant.Application.CredentialFormats;
using Issuant.Application.Grants;
using Issuant.Application.Issuances;
using Issuant.Application.Offers;
using Issuant.Domain;

namespace Issuant.Api.OpenId4Vci;

// OpenID4VCI §6.
internal sealed partial class TokenEndpoint(CommandBus bus, WalletTokens tokens, Sender sender, SpentIds spent, FormatShelf formats, ProtocolSettings settings)
{
    public static readonly string[] Grants = [OfferSecrets.Grant, "authorization_code", "refresh_token"];

    public async Task<IResult> PostAsync(HttpRequest request, CancellationToken cancellation)
    {
        var read = await OAuthForm.ReadAsync(request);
        if (read.Error is { } unreadable)
            return unreadable;

        var (form, asked) = (read.Value, read.Value.AskedTypes(formats));
        if (form["grant_type"] is not { } grantType)
            return new ProtocolError("invalid_request", "grant_type is required.");
        if (!Grants.Contains(grantType))
            return new ProtocolError("unsupported_grant_type", $"grant_type must be one of: {string.Join(", ", Grants)}.");
        if (asked.Error is { } badDetails)
            return badDetails;

        // Before the grant, so that a wallet which must first learn the nonce has not spent its code.
        var key = await sender.KeyAsync(request, settings.DpopRequired);
        return key.Error ?? grantType switch
        {
            "authorization_code" => await ExchangeCodeAsync(form, asked.Value, key.Value, cancellation),
            "refresh_token" => await RefreshAsync(form, key.Value, cancellation),
            _ => await RedeemAsync(form, asked.Value, key.Value, cancellation),
        };
    }

    private async Task<IResult> RedeemAsync(OAuthForm form, string[] asked, string? jkt, CancellationToken cancellation)
    {
        var outcome = await bus.SendAsync(new RedeemOffer(form["pre-authorized_code"] ?? "", form["tx_code"], asked) { By = Actors.Wallet }, cancellation);
        return outcome.Refusal is { } refusal ? ProtocolError.AtToken(refusal) : Tokens(outcome.Value, byIdentifier: asked.Length > 0, jkt);
    }

    private async Task<IResult> ExchangeCodeAsync(OAuthForm form, string[] asked, string? jkt, CancellationToken cancellation)
    {
        if (form["code"] is null || form["client_id"] is null || form["redirect_uri"] is null)
            return new ProtocolError("invalid_request", "code, client_id and redirect_uri are required.");

        if (tokens.Open<AuthorizationCode>(form["code"]) is not { } code || code.ClientId != form["client_id"] || code.RedirectUri != form["redirect_uri"] || (code.Jkt ?? jkt) != jkt
            || form["code_verifier"] is not { } verifier || !Verifier().IsMatch(verifier) || DpopProof.Hash(verifier) != code.Challenge)
            return ProtocolError.InvalidGrant;
        if (asked.Any(type => type != code.Grant.Type))
            return new ProtocolError("invalid_authorization_details", "The code is for another credential.");

        return await spent.TrySpendAsync(code.Id, code.ExpiresAt, cancellation) ? Tokens(code.Grant, code.ByIdentifier || asked.Length > 0, jkt) : ProtocolError.InvalidGrant;
    }

    private async Task<IResult> RefreshAsync(OAuthForm form, string? jkt, CancellationToken cancellation)
    {
        var dead = ProtocolError.InvalidGrant with { Description = "The refresh token is wrong, used, or cannot renew this credential." };
        if (tokens.Open<RefreshToken>(form["refresh_token"]) is not { } token || token.Jkt != jkt)
            return form["refresh_token"] is null ? new ProtocolError("invalid_request", "refresh_token is required.") : dead;

        var outcome = await bus.SendAsync(new RefreshGrant(token) { By = Actors.Wallet }, cancellation);
        return outcome.Refusal is null ? Tokens(outcome.Value, token.ByIdentifier, jkt) : dead;
    }

    private IResult Tokens(Grant grant, bool byIdentifier, string? jkt) => Bodies.Json(new JsonObject
    {
        ["access_token"] = tokens.Seal(new AccessToken(grant.OfferId, grant.ExpiresAt, byIdentifier ? grant.Type : null, jkt)),
        ["token_type"] = jkt is null ? "Bearer" : Sender.Dpop,
        ["expires_in"] = grant.ExpiresAt - tokens.In(TimeSpan.Zero),
        ["refresh_token"] = grant.MayWait || (grant.Renews && jkt is not null)
            ? tokens.Seal(new RefreshToken(Guid.NewGuid(), grant.OfferId, grant.Generation, byIdentifier, jkt, tokens.In(TimeSpan.FromDays(grant.RefreshDays))))
            : null,
        ["scope"] = grant.Type,
        // Version 1.0 moved these to the nonce endpoint, but older drafts and OpenSPP's guide look for them here.
        ["c_nonce"] = tokens.NewNonce(),
        ["c_nonce_expires_in"] = (int)WalletTokens.NonceLifetime.TotalSeconds,
        ["authorization_details"] = byIdentifier
            ? new JsonArray(new JsonObject { ["type"] = OAuthForm.DetailsType, ["credential_configuration_id"] = grant.Type, ["credential_identifiers"] = new JsonArray(grant.Type) })
            : null,
    }.Present());

    // RFC 7636 §4.1.
    [GeneratedRegex(@"^[A-Za-z0-9._~-]{43,128}\z")]
    private static partial Regex Verifier();
}
