using Issuant.Application.People;
using Issuant.Domain;
using Issuant.Formats;
using Issuant.Formats.Dids;
using Issuant.Formats.Jose;

namespace Issuant.Application.Issuances;

/// <summary>Whom a credential is about, and the key that it is bound to.</summary>
/// <param name="Kid">The DID URL that the wallet named its key by, if it did.</param>
internal sealed record Holder(string Did, PublicJwk? Key, string? Kid = null);

internal static class Holders
{
    /// <summary>The wallet DID on file, else our own DID for the person, which names no key.</summary>
    public static Holder HolderOnFile(this Person person, PublicUrls urls) => person.Profile().Text("wallet_did") switch
    {
        null => new(urls.BeneficiaryDid(person.DidId), null),
        var did when did.StartsWith("did:web:", StringComparison.Ordinal) => new(urls.BeneficiaryDid(person.DidId), null),
        var did => new(did.Split('#')[0], KeyDid.Resolve(did)),
    };

    public static Refusal? RefuseOther(this Holder onFile, PublicJwk key) =>
        onFile.Key is null || onFile.Key == key ? null : new(RefusalCode.WrongHolder, "The registry names another wallet for this person.");

    /// <summary>Why a wallet DID could not be enforced, or null if it can.</summary>
    public static string? ProblemWith(string did, PublicUrls urls)
    {
        try
        {
            if (!did.StartsWith(urls.BeneficiaryDidPrefix, StringComparison.Ordinal))
                KeyDid.Resolve(did);
            return null;
        }
        catch (FormatException problem)
        {
            return $"Must be a did:key, a did:jwk or one of this issuer's beneficiary DIDs. {problem.Message}";
        }
    }
}
