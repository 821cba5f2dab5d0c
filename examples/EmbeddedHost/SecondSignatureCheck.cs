using Issuant.Application.Checks;

namespace Issuant.EmbeddedHost;

/// <summary>A large entitlement gets no credential until a second officer has signed it off in the registry.</summary>
public sealed class SecondSignatureCheck : IIssuanceCheck
{
    public ValueTask<string?> ObjectionAsync(IssuanceCandidate candidate, CancellationToken cancellation)
    {
        var large = candidate.CredentialType == "EntitlementCredential" && (double?)candidate.Claims["amount"]?["value"] > 10_000;
        return ValueTask.FromResult(large && candidate.Record["second_approver_id"] is null ? "An amount over 10,000 needs a second approver." : null);
    }
}
