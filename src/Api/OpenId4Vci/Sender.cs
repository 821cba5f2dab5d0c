using Issuant.Application;
using Issuant.Application.Grants;
using Issuant.Application.Issuances;

namespace Issuant.Api.OpenId4Vci;

/// <summary>Who is calling: the access token, and the DPoP key behind it (RFC 9449).</summary>
internal sealed class Sender(WalletTokens tokens, SpentIds spent, ProtocolSettings settings, PublicUrls urls, TimeProvider clock)
{
    public const string Dpop = "DPoP";
    private const string NonceKind = "dpop-nonce";

    public static (bool IsDpop, string Text)? TokenIn(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.Split(' ', 2) is [var scheme, var text] && scheme.ToUpperInvariant() is "BEARER" or "DPOP"
            ? (scheme.Equals(Dpop, StringComparison.OrdinalIgnoreCase), text.Trim())
            : null;

    /// <summary>The thumbprint of the request's DPoP key, or null if it has none and needs none.</summary>
    public async Task<Step<string?>> KeyAsync(HttpRequest request, bool demanded, string? accessToken = null)
    {
        if (request.Headers[Dpop] is not [{ } compact])
            return request.Headers[Dpop].Count == 0 && !demanded ? (string?)null : new ProtocolError("invalid_dpop_proof", "Send exactly one DPoP header.");

        DpopProof proof;
        try
        {
            proof = DpopProof.Verify(compact, request.Method, urls.Issuer + request.Path.Value?[urls.Path.Length..], accessToken, clock.GetUtcNow());
        }
        catch (FormatException problem)
        {
            return new ProtocolError("invalid_dpop_proof", problem.Message);
        }

        OfferNonce(request.HttpContext.Response);
        if (settings.DpopNonceRequired && tokens.OpenNonce(proof.Nonce ?? "", NonceKind) is null)
            return new ProtocolError("use_dpop_nonce", "Put the DPoP-Nonce header's value in the proof.");

        return await spent.TrySpendAsync(proof.Id, proof.ExpiresAt, request.HttpContext.RequestAborted) ? proof.Jkt : new ProtocolError("invalid_dpop_proof", "This DPoP proof was used before.");
    }

    public async Task<Step<AccessToken>> AuthenticateAsync(HttpRequest request)
    {
        if (TokenIn(request) is not var (isDpop, text))
            return ProtocolError.InvalidToken with { Scheme = settings.DpopRequired ? Dpop : "Bearer" };
        if (tokens.Open<AccessToken>(text) is not { } token)
            return ProtocolError.InvalidToken with { Scheme = isDpop ? Dpop : "Bearer" };
        if (isDpop != (token.Jkt is not null))
            return ProtocolError.InvalidToken with { Description = "Send the token by the scheme that its token_type named.", Scheme = isDpop ? "Bearer" : Dpop };
        if (!isDpop)
            return token;

        var key = await KeyAsync(request, demanded: true, text);
        var error = key.Error ?? (key.Value == token.Jkt ? null : new ProtocolError("invalid_dpop_proof", "The token is bound to another key."));
        return error is null ? token : error with { Status = StatusCodes.Status401Unauthorized, Scheme = Dpop };
    }

    public void OfferNonce(HttpResponse response)
    {
        if (settings.DpopNonceRequired)
            response.Headers["DPoP-Nonce"] = tokens.NewNonce(NonceKind);
    }
}
