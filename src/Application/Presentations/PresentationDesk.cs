using System.Buffers.Text;
using System.Text.Json.Nodes;
using Issuant.Application.Ledgers;
using Issuant.Application.Signing;
using Issuant.Application.Vault;
using Issuant.Application.Verification;
using Issuant.Domain;
using Issuant.Domain.Types;
using Issuant.Formats.Jose;
using Issuant.Formats.Presentations;
using Issuant.Formats.SdJwt;
using Issuant.Formats.Verification;

namespace Issuant.Application.Presentations;

/// <summary>The verifier's side of OpenID4VP 1.0, for this issuer's own types.</summary>
internal sealed class PresentationDesk(RequestStore store, OwnIssuer own, DossierReader reader, Signers signers, ServiceKeys keys, PublicUrls urls, TimeProvider clock)
{
    /// <summary>Short, because it is in the QR code.</summary>
    public const string Route = "/vp";
    public const string RequestType = "oauth-authz-req+jwt";

    private string ClientId => $"decentralized_identifier:{urls.Did}";

    /// <summary>Credentials of an earlier version may still be live.</summary>
    public static bool CanAskFor(CredentialType type) => type.Versions.Exists(version => version.Definition.Format == Question.Format);

    public async Task<(PresentationRequest? Request, Refusal? Refusal)> AskAsync(string credentialType, IReadOnlyList<string> claims, string asker, CancellationToken cancellation)
    {
        if (!(await reader.CatalogueAsync()).Types.TryGetValue(credentialType, out var type))
            return (null, Refusal.Invalid("credentialType", "There is no such credential type.") with { Code = RefusalCode.UnknownType });
        if (!CanAskFor(type))
            return (null, Refusal.Invalid("credentialType", $"Its format, {type.Current.Definition.Format}, is not supported: only {Question.Format} can be asked for."));
        if (ProblemWith(claims) is { } problem)
            return (null, Refusal.Invalid("claims", problem));

        var request = new PresentationRequest(Guid.NewGuid(), credentialType, [.. claims.Distinct()], clock.GetUtcNow() + PresentationRequest.Lifetime);
        await store.AddAsync(request, Derived("link", request), asker, cancellation);
        return (request, null);
    }

    public string Uri(PresentationRequest request) =>
        $"openid4vp://?client_id={System.Uri.EscapeDataString(ClientId)}&request_uri={System.Uri.EscapeDataString(Address(request))}";

    public string State(PresentationRequest request) => Derived("state", request);

    // OpenID4VP §5.
    public async Task<string> SignAsync(PresentationRequest request, CancellationToken cancellation)
    {
        static JsonArray Accepted() => new(Algorithms.ES256, Algorithms.EdDSA);

        var signer = await signers.GetAsync((await reader.CatalogueAsync()).CurrentKey(Algorithms.ES256)!, cancellation);
        return Jwt.Sign(signer.Key, signer.Header(RequestType), new JsonObject
        {
            // §5 has wallets ignore iss, but some refuse one that is not the DID of the kid.
            ["iss"] = urls.Did,
            ["aud"] = "https://self-issued.me/v2",
            // Set back, for a phone whose clock is slow.
            ["iat"] = clock.GetUtcNow().AddMinutes(-1).ToUnixTimeSeconds(),
            ["exp"] = request.ExpiresAt.ToUnixTimeSeconds(),
            ["client_id"] = ClientId,
            ["response_type"] = "vp_token",
            ["response_mode"] = "direct_post",
            ["response_uri"] = $"{Address(request)}/response",
            ["nonce"] = Derived("nonce", request),
            ["state"] = State(request),
            ["dcql_query"] = QuestionOf(request).ToDcql(),
            ["client_metadata"] = new JsonObject
            {
                ["vp_formats_supported"] = new JsonObject { [Question.Format] = new JsonObject { ["sd-jwt_alg_values"] = Accepted(), ["kb-jwt_alg_values"] = Accepted() } },
            },
        });
    }

    /// <summary>Only this issuer speaks for its own types, so a wallet's answer never makes the service fetch anything.</summary>
    public Task<Finding> JudgeAsync(PresentationRequest request, string presentation) =>
        Verifier.VerifyAsync(presentation, new(ClientId, Derived("nonce", request)), own, clock.GetUtcNow(), QuestionOf(request).Answer);

    private static string? ProblemWith(IReadOnlyList<string> claims)
    {
        if (claims.Count > PresentationRequest.MaxClaims)
            return $"Ask for at most {PresentationRequest.MaxClaims} claims.";
        try
        {
            return claims.Select(ClaimPath.Parse).ToArray().Any(path => path.Steps[0] is "cnf" or "status") ? "cnf and status are checked, and never reported." : null;
        }
        catch (FormatException fault)
        {
            return fault.Message;
        }
    }

    private Question QuestionOf(PresentationRequest request) => new(urls.Vct(request.CredentialType), [.. request.Claims.Select(ClaimPath.Parse)]);

    private string Address(PresentationRequest request) => $"{urls.Issuer}{Route}/{Derived("link", request)}";

    // 128 bits that follow from the id and a service key, so that a copy of the database gives none of them.
    private string Derived(string purpose, PresentationRequest request) => Base64Url.EncodeToString(keys.Links.Mac($"presentation-{purpose}\0{request.Id}").AsSpan(0, 16));
}
