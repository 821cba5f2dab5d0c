using Issuant.Formats.Jose;
using Issuant.Formats.Merkle;

namespace Issuant.Tests.Formats;

public sealed class MerkleNoteTests
{
    private static readonly PrivateKey Signer = PrivateKey.Import(Algorithms.EdDSA, new byte[32]);
    private static readonly Checkpoint Sample = new("issuer.example/audit", 7, MerkleTree.LeafHash([]));
    private static readonly VerifierKey Key = VerifierKey.For(Sample.Origin, Signer.Public);
    private static readonly string Note = Sample.Sign(Signer);

    [Fact]
    public void The_published_note_opens_and_the_known_checkpoint_comes_out()
    {
        var vectors = Samples.Vectors("merkle.json");
        var (note, known) = (vectors["signedNote"], vectors["checkpoint"]);
        using var signer = PrivateKey.Import(Algorithms.EdDSA, Convert.FromHexString((string)known["privateKeySeed"]));
        var checkpoint = new Checkpoint((string)known["keyName"], 8, Convert.FromHexString((string)vectors["merkle"]["roots"][8]["root"]));

        Assert.Equal((string)note["text"], SignedNote.Open((string)note["note"], VerifierKey.Parse((string)note["verifierKey"])));
        Assert.Equal((string)known["verifierKey"], VerifierKey.For(checkpoint.Origin, signer.Public).ToString());
        Assert.Equal((string)known["note"], checkpoint.Sign(signer));
        Assert.Equal(checkpoint, Checkpoint.Open((string)known["note"], VerifierKey.Parse((string)known["verifierKey"])));
    }

    [Fact]
    public void Other_signatures_are_passed_over_and_prove_nothing()
    {
        using var other = PrivateKey.Generate(Algorithms.EdDSA);
        var theirs = Sample.Sign(other);

        Assert.Equal(Sample, Checkpoint.Open(Note + string.Concat(Enumerable.Repeat(theirs.Split("\n\n")[1], 16)), Key));
        Samples.AssertRefused("no signature by this log key", () => Checkpoint.Open(theirs, Key));
        Samples.AssertRefused("signature is wrong", () => Checkpoint.Open(Note + (Sample with { Size = 8 }).Sign(Signer).Split("\n\n")[1], Key));
    }

    [Theory]
    [InlineData("issuer.example/audit\n07\n{0}\n", "leading zeros")]
    [InlineData("issuer.example/audit\n-7\n{0}\n", "decimal")]
    [InlineData("issuer.example/audit\n7\nAAAA\n", "32 bytes")]
    [InlineData("issuer.example/audit\n7\n", "not a checkpoint")]
    [InlineData("other.example/audit\n7\n{0}\n", "another log")]
    public void A_signed_text_that_is_not_this_logs_checkpoint_is_refused(string text, string cause) => Samples.AssertRefused(
        cause, () => Checkpoint.Open(SignedNote.Sign(text.Replace("{0}", Convert.ToBase64String(Sample.Root), StringComparison.Ordinal), Key.Name, Signer), Key));

    [Fact]
    public void A_damaged_note_key_or_proof_gets_a_plain_error()
    {
        var proof = TlogProof.Write([1, 2, 3], 5, [Sample.Root, Sample.Root], Note);

        Assert.Equivalent((new byte[] { 1, 2, 3 }, 5L, new[] { Sample.Root, Sample.Root }, Note), TlogProof.Parse(proof), strict: true);
        Samples.Bend(Note, bent => Assert.Equal((Sample, Note), (Checkpoint.Open(bent, Key), bent)));
        Samples.Bend(Key.ToString(), bent => Assert.Equal(Key, VerifierKey.Parse(bent)));
        Samples.Bend(proof, bent => TlogProof.Parse(bent));
    }
}
