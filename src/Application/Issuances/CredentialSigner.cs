using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Application.CredentialFormats;
using Issuant.Application.Ledgers;
using Issuant.Application.People;
using Issuant.Application.Signing;
using Issuant.Application.StatusLists;
using Issuant.Application.Types;
using Issuant.Application.Vault;
using Issuant.Domain.Issuances;
using Issuant.Domain.Records;

namespace Issuant.Application.Issuances;

/// <param name="Encoded">One for each holder.</param>
internal sealed record SignedCredential(Credential Credential, IReadOnlyList<string> Encoded);

/// <summary>The copies that one request asks for. They share no key, salt or status index.</summary>
internal sealed record CopyOrder(IReadOnlyList<Holder> Holders, string? AskedAs = null);

/// <summary>Signs a credential and adds its event to the change. The ledger lets it out only once that is committed.</summary>
internal sealed class CredentialSigner(Signers signers, SlotAllocator slots, ServiceKeys keys, FormatShelf formats)
{
    public static string Digest(string encoded) =>
        Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes(encoded, 0, encoded.IndexOf('.', encoded.IndexOf('.') + 1))));

    public static JsonObject OpenClaims(Credential credential, Person owner) => owner.OpenJson(credential.Issuance.Claims, $"claims/{credential.Id}");

    public async Task<SignedCredential> IssueAsync(OpenFile found, Assessment assessment, CopyOrder order, Guid? offerId, Change change, CancellationToken cancellation)
    {
        var (id, definition) = (change.NewId(), assessment.Type.Definition);
        var keyId = change.Read.Catalogue.CurrentKey(definition.SigningAlgorithm)!.Id;
        var expiresAt = IssuanceDecider.ExpiresAt(definition.ValidityDays, assessment.Verdict, change.Now);
        var (copies, encoded) = await SignAsync(id, keyId, expiresAt, found.Owner, assessment, order, change, cancellation);

        var basis = Basis.Of(found.File.Record, assessment.Type, assessment.Verdict);
        var issued = new CredentialIssued(id, change.NewId(), offerId, basis, keyId, expiresAt, found.Owner.SealJson(assessment.Claims, $"claims/{id}"), copies, change.Stamp)
        {
            NotBefore = assessment.Verdict.NotBefore,
        };
        change.Append(issued);
        return new(Credential.Evolve(null, issued), encoded);
    }

    public async Task<SignedCredential> CopyAsync(Credential original, Person owner, Assessment assessment, CopyOrder order, Change change, CancellationToken cancellation)
    {
        // The history holds one set of claims for an issuance, so a copy carries those and not today's.
        var asIssued = assessment with
        {
            Claims = OpenClaims(original, owner),
            Verdict = assessment.Verdict with { NotBefore = original.Issuance.NotBefore },
        };
        var (copies, encoded) = await SignAsync(original.Id, original.Issuance.KeyId, original.Issuance.ExpiresAt, owner, asIssued, order, change, cancellation);
        var copied = new CredentialCopied(original.Id, copies, change.Stamp);
        change.Append(copied);
        return new(Credential.Evolve(original, copied), encoded);
    }

    private async Task<(List<Copy> Copies, List<string> Encoded)> SignAsync(
        Guid id, Guid keyId, DateTimeOffset expiresAt, Person owner, Assessment assessment, CopyOrder order, Change change, CancellationToken cancellation)
    {
        var signer = await signers.GetAsync(change.Read.Catalogue.Key(keyId), cancellation);
        var (format, copies, encoded) = (formats.Of(assessment.Type.Definition), new List<Copy>(), new List<string>());
        var askedAs = order.AskedAs == format.OldName ? order.AskedAs : null;
        foreach (var holder in order.Holders)
        {
            var (listId, index) = await slots.TakeAsync(keyId, cancellation);
            var unsigned = new Unsigned(assessment.Type, assessment.Claims, holder, IssuanceDecider.IssuedAt(change.Now), expiresAt, listId, index, askedAs)
            {
                NotBefore = assessment.Verdict.NotBefore,
            };
            encoded.Add(format.Sign(unsigned, signer));

            var digest = Digest(encoded[^1]);
            copies.Add(new(keys.SealSlot(id, listId, index), digest, holder.Key is null ? null : owner.SealJson(holder.Key.ToJson(), $"holder/{id}/{digest}")));
        }

        return (copies, encoded);
    }
}
