using System.Buffers.Text;
using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Application.CredentialFormats;
using Issuant.Application.Grants;
using Issuant.Application.Issuances;
using Issuant.Application.Ledgers;
using Issuant.Application.Offers;

namespace Issuant.Api.OpenId4Vci;

/// <summary>Pushed authorization requests (RFC 9126). Wallets are public clients, and none is registered.</summary>
internal sealed class PushEndpoint(WalletTokens tokens, Sender sender, DossierReader reader, OfferSecrets secrets, FormatShelf formats)
{
    /// <summary>Long enough to wait for a sign-in code by SMS.</summary>
    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    private const int MaxText = 512, MaxTypes = 10;

    /// <summary>The request travels sealed in its own URI, which must fit in a sign-in page's return address.</summary>
    private const int MaxQueryLength = 1800;

    private static readonly string[] BrowsersOwnSchemes = ["javascript", "data", "file", "blob", "about", "vbscript", "ftp", "ws", "wss", "intent"];

    public async Task<IResult> PostAsync(HttpRequest request)
    {
        var read = await OAuthForm.ReadAsync(request);
        if ((read.Error ?? CheckShape(read.Value) ?? read.Value.AskedTypes(formats).Error) is { } malformed)
            return malformed;

        var (form, key) = (read.Value, await sender.KeyAsync(request, demanded: false));
        if (key.Error is { } badKey)
            return badKey;
        if (key.Value is not null && (form["dpop_jkt"] ?? key.Value) != key.Value)
            return new ProtocolError("invalid_dpop_proof", "dpop_jkt names another key than the DPoP header does.");

        var offerId = secrets.OfferOfLink(form["issuer_state"] ?? "", LinkKind.SignIn);
        var dossier = await reader.ReadAsync(new Locator(OfferId: offerId));
        var offer = offerId is { } id ? dossier.Found?.File.Offer(id) : null;
        if (form["issuer_state"] is not null && offer is null)
            return new ProtocolError("invalid_request", "issuer_state is not from an offer of this issuer.");

        var detailed = form.AskedTypes(formats).Value;
        string[] named = [.. detailed, .. form["scope"]?.Split(' ') ?? []];
        string[] types = offer is null ? [.. named.Where(dossier.Catalogue.Types.ContainsKey).Distinct()] : [offer.Basis.Type];
        if (detailed.Except(types).Any())
            return new ProtocolError("invalid_authorization_details", "It names a credential that is not on offer.");
        if (types.Length is 0 or > MaxTypes)
            return new ProtocolError("invalid_scope", $"Name 1 to {MaxTypes} of this issuer's credentials, in scope or authorization_details.");

        var pushed = new PushedRequest(
            Guid.NewGuid(), form["client_id"]!, form["redirect_uri"]!, form["code_challenge"]!, form["state"], types, detailed.Length > 0, offer?.Id, key.Value ?? form["dpop_jkt"], tokens.In(Lifetime));
        var uri = PushedRequest.UriPrefix + tokens.Seal(pushed);
        return uri.Length + Uri.EscapeDataString(pushed.ClientId).Length > MaxQueryLength
            ? new ProtocolError("invalid_request", "client_id, redirect_uri and state are too long together. Keep them under 700 characters.")
            : Bodies.Json(new JsonObject { ["request_uri"] = uri, ["expires_in"] = (int)Lifetime.TotalSeconds }, StatusCodes.Status201Created);
    }

    private static ProtocolError? CheckShape(OAuthForm form) =>
        form["response_type"] is not "code" ? new(form["response_type"] is null ? "invalid_request" : "unsupported_response_type", "response_type must be code.")
        : (form["request_uri"] ?? form["request"]) is not null ? new("invalid_request", "A pushed request holds no request_uri or request.")
        : form["client_id"] is null ? new("invalid_request", "client_id is required.")
        : Array.Find(["client_id", "redirect_uri", "state", "dpop_jkt"], name => form[name] is { } text && (text.Length > MaxText || text.Any(letter => letter is < ' ' or > '~'))) is { } wrong
            ? new("invalid_request", $"{wrong} must be at most {MaxText} printable ASCII characters.")
        : !IsWalletAddress(form["redirect_uri"]) ? new("invalid_request", "redirect_uri must be https, http on loopback, or an app's own scheme, with no fragment.")
        : form["code_challenge_method"] is not "S256" || form["code_challenge"] is not { Length: 43 } challenge || !Base64Url.IsValid(challenge)
            ? new("invalid_request", "PKCE with S256 is required.")
        : null;

    // RFC 8252 §7.
    private static bool IsWalletAddress(string? text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var address) && text.StartsWith($"{address.Scheme}:", StringComparison.OrdinalIgnoreCase) && !text.Contains('#') && !text.Contains(' ')
        && address.UserInfo is "" && (address.Scheme is "http" ? address.IsLoopback : !BrowsersOwnSchemes.Contains(address.Scheme));
}
