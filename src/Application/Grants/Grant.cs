using Issuant.Application.Issuances;
using Issuant.Application.Ledgers;
using Issuant.Application.Portal;
using Issuant.Domain.Offers;
using Issuant.Domain.Types;

namespace Issuant.Application.Grants;

/// <summary>What a wallet may have tokens for.</summary>
/// <param name="RefreshDays">How long a refresh token would last.</param>
internal sealed record Grant(Guid OfferId, string Type, long ExpiresAt, int Generation, bool Renews, bool MayWait, int RefreshDays)
{
    /// <summary>A refresh token outlasts the credential by this much, so that a phone that was off can still renew.</summary>
    private const int GraceDays = 30;

    public static Grant For(OpenFile found, Offer offer, TypeDefinition type, Change change) => new(
        offer.Id, type.Code, (change.Now + OfferDecider.TokenLifetime).ToUnixTimeSeconds(),
        type.AllowRefresh || type.NeedsApproval ? GenerationOf(found with { File = found.File.After(change.Events) }, offer) : 0,
        type.AllowRefresh, type.NeedsApproval, (type.AllowRefresh ? type.ValidityDays : 0) + GraceDays);

    public static int GenerationOf(OpenFile found, Offer offer) => RenewalDecider.Generation(found.File, offer) + found.Owner.PhonesLost();
}

/// <summary>Used once. Without a DPoP key it renews nothing, and only keeps a deferred credential within reach.</summary>
internal sealed record RefreshToken(Guid Id, Guid OfferId, int Generation, bool ByIdentifier, string? Jkt, long ExpiresAt) : IStatement
{
    public static string Kind => "refresh-token";
}

/// <summary>A pushed authorization request (RFC 9126).</summary>
/// <param name="OfferId">The offer that the wallet started from, if it did.</param>
internal sealed record PushedRequest(
    Guid Id, string ClientId, string RedirectUri, string Challenge, string? State, IReadOnlyList<string> Types, bool ByIdentifier, Guid? OfferId, string? Jkt, long ExpiresAt) : IStatement
{
    public const string UriPrefix = "urn:ietf:params:oauth:request_uri:";

    public static string Kind => "pushed-request";
}

internal sealed record AuthorizationCode(Guid Id, Grant Grant, string ClientId, string RedirectUri, string Challenge, bool ByIdentifier, string? Jkt, long ExpiresAt) : IStatement
{
    public static string Kind => "authorization-code";
}
