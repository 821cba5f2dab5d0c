using System.Buffers.Text;
using System.Text;
using HotChocolate.CostAnalysis.Types;
using Issuant.Api.GraphQL;
using Issuant.Api.Http;
using Issuant.Application.Audit;
using Issuant.Application.Commands;
using Issuant.Application.Issuances;
using Issuant.Formats.Merkle;
using Issuant.Formats.SdJwt;

namespace Issuant.Api.Audit;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class ProofQueries
{
    public const string HashesHelp = "The proof's hashes in base64, from the bottom up (RFC 9162).";
    public const string CheckpointHelp = "The newest signed checkpoint. It is the one that the proof leads to, unless a smaller size was asked for.";

    [OperatorsAndAuditors]
    [GraphQLDescription("Proves that one leaf is in the audit log.")]
    public static async Task<InclusionProofNode> GetInclusionProofAsync(
        [GraphQLDescription("The leaf's position, from 0.")] long index,
        [GraphQLDescription("The size of a checkpoint that you hold. By default, the newest.")] long? treeSize,
        LogProofs proofs,
        CancellationToken cancellation) => new(Demand(await proofs.InclusionAsync(index, treeSize, cancellation)));

    [OperatorsAndAuditors]
    [GraphQLDescription("Proves that the audit log has only grown since an earlier checkpoint.")]
    public static async Task<ConsistencyProofNode> GetConsistencyProofAsync(
        [GraphQLDescription("The size of the earlier checkpoint.")] long oldSize,
        [GraphQLDescription("The size of the later one. By default, the newest.")] long? newSize,
        LogProofs proofs,
        CancellationToken cancellation) => new(Demand(await proofs.ConsistencyAsync(oldSize, newSize, cancellation)));

    [OperatorsAndAuditors]
    [GraphQLDescription("Proves that a credential's issuance is in the audit log. Null if this issuer never issued it, whoever signed it.")]
    public static async Task<InclusionProofNode?> GetIssuanceProofAsync(
        [GraphQLDescription("The credential or a presentation of it; or only the base64url SHA-256 of its text up to the second dot.")] string credential,
        LogProofs proofs,
        CancellationToken cancellation)
    {
        try
        {
            return await proofs.IssuanceAsync(DigestOf(credential.Trim()), cancellation) is { } proof ? new(proof) : null;
        }
        catch (FormatException problem)
        {
            throw Connections.Refuse("INVALID_INPUT", $"credential: {problem.Message}");
        }
        catch (LogBehindException behind)
        {
            throw Connections.Refuse("UNAVAILABLE", behind.Message);
        }
    }

    private static string DigestOf(string text)
    {
        if (text.Length == 43 && Base64Url.IsValid(text, out var length) && length == 32)
            return text;

        SdJwtToken.Parse(text.Contains('~') ? text : $"{text}~");
        return CredentialSigner.Digest(text);
    }

    private static T Demand<T>(Outcome<T> outcome) => outcome.Refusal is { } refusal ? throw Connections.Refuse(refusal.Code.Spelled(), refusal.Message) : outcome.Value;
}

[OperatorsAndAuditors]
[GraphQLName("InclusionProof")]
[GraphQLDescription("That a leaf is in the audit log.")]
internal sealed class InclusionProofNode(InclusionProof proof)
{
    [GraphQLDescription("The leaf's position.")]
    public long Index => proof.Index;

    [GraphQLDescription("The size of the tree that it leads to.")]
    public long TreeSize => proof.TreeSize;

    [GraphQLDescription("All of this as one portable .tlog-proof file, for issuant audit proof. Null for an earlier treeSize.")]
    public string? Portable => proof.Checkpoint.Size == proof.TreeSize ? TlogProof.Write(proof.Entry, proof.Index, proof.Hashes, proof.Note) : null;

    [GraphQLDescription("The leaf's exact text.")]
    public string Entry => Encoding.UTF8.GetString(proof.Entry);

    [GraphQLDescription(ProofQueries.HashesHelp)]
    [ListSize(AssumedSize = 64)]
    public IEnumerable<string> Hashes => proof.Hashes.Select(Convert.ToBase64String);

    [GraphQLDescription(ProofQueries.CheckpointHelp)]
    public string Checkpoint => proof.Note;
}

[OperatorsAndAuditors]
[GraphQLName("ConsistencyProof")]
[GraphQLDescription("That one state of the audit log is a prefix of another.")]
internal sealed class ConsistencyProofNode(ConsistencyProof proof)
{
    [GraphQLDescription("The earlier size.")]
    public long OldSize => proof.OldSize;

    [GraphQLDescription("The later size.")]
    public long NewSize => proof.NewSize;

    [GraphQLDescription(ProofQueries.HashesHelp)]
    [ListSize(AssumedSize = 64)]
    public IEnumerable<string> Hashes => proof.Hashes.Select(Convert.ToBase64String);

    [GraphQLDescription(ProofQueries.CheckpointHelp)]
    public string Checkpoint => proof.Note;
}
