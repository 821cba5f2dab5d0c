using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Application.Ledgers;
using Issuant.Application.People;
using Issuant.Application.Signing;
using Issuant.Application.StatusLists;
using Issuant.Application.Types;
using Issuant.Application.Vault;
using Issuant.Domain.Issuances;
using Issuant.Domain.Records;
using Issuant.Formats.SdJwt;

namespace Issuant.Application.Issuances;

internal sealed record SignedCredential(Credential Credential, string Encoded);

/// <summary>Signs an SD-JWT VC and adds its event to the change. The ledger lets it out only once that is committed.</summary>
internal sealed class CredentialSigner(Signers signers, SlotAllocator slots, ServiceKeys keys, PublicUrls urls)
{
    public const string Format = "dc+sd-jwt";

    public static string Digest(string encoded) =>
        Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes(encoded, 0, encoded.IndexOf('.', encoded.IndexOf('.') + 1))));

    public static JsonObject OpenClaims(Credential credential, Person owner) => owner.OpenJson(credential.Issuance.Claims, $"claims/{credential.Id}");

    public async Task<SignedCredential> IssueAsync(OpenFile found, Assessment assessment, Holder holder, Guid? offerId, Change change, CancellationToken cancellation)
    {
        var (id, definition) = (change.NewId(), assessment.Type.Definition);
        var keyId = change.Read.Catalogue.CurrentKey(definition.SigningAlgorithm)!.Id;
        var expiresAt = IssuanceDecider.ExpiresAt(definition.ValidityDays, assessment.Verdict, change.Now);
        var (copy, encoded) = await SignAsync(id, keyId, expiresAt, found.Owner, assessment, holder, change, cancellation);

        var basis = Basis.Of(found.File.Record, assessment.Type, assessment.Verdict);
        var issued = new CredentialIssued(id, change.NewId(), offerId, basis, keyId, expiresAt, found.Owner.SealJson(assessment.Claims, $"claims/{id}"), [copy], change.Stamp);
        change.Append(issued);
        return new(Credential.Evolve(null, issued), encoded);
    }

    public async Task<SignedCredential> CopyAsync(Credential original, Person owner, Assessment assessment, Holder holder, Change change, CancellationToken cancellation)
    {
        // The history holds one set of claims for an issuance, so a copy carries those and not today's.
        var asIssued = assessment with { Claims = OpenClaims(original, owner) };
        var (copy, encoded) = await SignAsync(original.Id, original.Issuance.KeyId, original.Issuance.ExpiresAt, owner, asIssued, holder, change, cancellation);
        var copied = new CredentialCopied(original.Id, [copy], change.Stamp);
        change.Append(copied);
        return new(Credential.Evolve(original, copied), encoded);
    }

    private async Task<(Copy Copy, string Encoded)> SignAsync(
        Guid id, Guid keyId, DateTimeOffset expiresAt, Person owner, Assessment assessment, Holder holder, Change change, CancellationToken cancellation)
    {
        var signer = await signers.GetAsync(change.Read.Catalogue.Key(keyId), cancellation);
        var (listId, index) = await slots.TakeAsync(keyId, cancellation);

        var plaintext = new JsonObject
        {
            ["iss"] = urls.Did,
            ["vct"] = urls.Vct(assessment.Type.Code),
            ["iat"] = IssuanceDecider.IssuedAt(change.Now).ToUnixTimeSeconds(),
            ["exp"] = expiresAt.ToUnixTimeSeconds(),
            ["status"] = new JsonObject { ["status_list"] = new JsonObject { ["idx"] = index, ["uri"] = urls.StatusList(listId) } },
        };
        if (holder.Key is not null)
            plaintext["cnf"] = new JsonObject { ["jwk"] = holder.Key.ToJson() };

        var claims = assessment.Claims.DeepClone().AsObject();
        claims["sub"] = holder.Did;
        var encoded = SdJwtIssuer.Issue(signer.Key, signer.Header(Format), plaintext, claims, CompiledType.Of(assessment.Type).Disclosure);

        var digest = Digest(encoded);
        var holderKey = holder.Key is null ? null : owner.SealJson(holder.Key.ToJson(), $"holder/{id}/{digest}");
        return (new Copy(keys.SealSlot(id, listId, index), digest, holderKey), encoded);
    }
}
