using System.Text.Json.Nodes;
using Issuant.Formats.Verification;

namespace Issuant.Application.Presentations;

internal enum RequestState
{
    Pending,
    Verified,
    Rejected,
    Expired,
}

/// <param name="Finding">Null until a wallet has answered.</param>
internal sealed record PresentationRequest(Guid Id, string CredentialType, IReadOnlyList<string> Claims, DateTimeOffset ExpiresAt, Finding? Finding = null)
{
    public const int MaxClaims = 64;

    /// <summary>How long a wallet has to answer, and then how long the result is kept.</summary>
    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(5);

    public RequestState StateAt(DateTimeOffset now) => Finding switch
    {
        null => now < ExpiresAt ? RequestState.Pending : RequestState.Expired,
        { Claims: JsonObject } => RequestState.Verified,
        _ => RequestState.Rejected,
    };
}
