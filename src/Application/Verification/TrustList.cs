using Issuant.Formats.Verification;

namespace Issuant.Application.Verification;

/// <summary>This issuer, and those that the settings list.</summary>
internal sealed class TrustList(OwnIssuer own, IReadOnlyList<ListedIssuer> listed, TimeProvider clock) : ITrust, IDisposable
{
    private readonly Dictionary<string, OtherIssuer> _others = listed.ToDictionary(issuer => issuer.Id, issuer => new OtherIssuer(issuer, clock));

    public ITrustedIssuer? Find(string id) => own.Find(id) ?? _others.GetValueOrDefault(id);

    public void Dispose()
    {
        foreach (var other in _others.Values)
            other.Dispose();
    }
}
