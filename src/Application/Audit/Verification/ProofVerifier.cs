using System.Text.RegularExpressions;
using Issuant.Application.Issuances;
using Issuant.Domain.Issuances;
using Issuant.Formats.Merkle;

namespace Issuant.Application.Audit.Verification;

/// <summary>Checks a portable proof that a credential's issuance is in the log.</summary>
internal static partial class ProofVerifier
{
    /// <exception cref="FormatException">Says why the proof does not hold.</exception>
    public static (Checkpoint Checkpoint, long Index, IssuanceEvent Issuance) Verify(string proof, VerifierKey key, string credential)
    {
        if (!Compact().IsMatch(credential))
            throw new FormatException("The credential is neither an SD-JWT in its compact form nor a file that holds one.");

        var (bytes, index, path, note) = TlogProof.Parse(proof);
        var checkpoint = Checkpoint.Open(note, key);
        if (!MerkleTree.VerifyInclusion(index, checkpoint.Size, MerkleTree.LeafHash(bytes), path, checkpoint.Root))
            throw new FormatException("The proof does not lead from its entry to the checkpoint's root.");

        var digest = CredentialSigner.Digest(credential);
        return Entry.Read(bytes, withEvent: true) switch
        {
            { Foreign: true } => throw new FormatException($"The proof's event is in the log, but counts for nothing. {Entry.ForeignFinding}"),
            { Event: IssuanceEvent issuance } when issuance.Copies.Any(copy => copy.Digest == digest) => (checkpoint, index, issuance),
            _ => throw new FormatException("The proof's event is in the log, but it is not this credential's issuance."),
        };
    }

    [GeneratedRegex(@"\A[A-Za-z0-9_-]+\.[A-Za-z0-9_-]+\.[A-Za-z0-9_.~-]+\z")]
    private static partial Regex Compact();
}
