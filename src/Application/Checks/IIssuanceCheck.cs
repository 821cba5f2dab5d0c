using System.Text.Json.Nodes;

namespace Issuant.Application.Checks;

/// <summary>
/// A rule of the embedding host's own, asked before a credential is offered or signed. Register it as a singleton.
/// It may be asked many times about one record, and concurrently.
/// </summary>
public interface IIssuanceCheck
{
    /// <summary>Null to allow it, or why not. The registry or the operator sees the message; a wallet never does.</summary>
    ValueTask<string?> ObjectionAsync(IssuanceCandidate candidate, CancellationToken cancellation);
}

/// <summary>What would be issued. The record and claims are copies, and hold personal data.</summary>
public sealed class IssuanceCandidate(string credentialType, JsonObject record, JsonObject claims)
{
    public string CredentialType => credentialType;

    public JsonObject Record => record;

    public JsonObject Claims => claims;
}
