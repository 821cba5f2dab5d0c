using System.Text.Json.Nodes;
using Issuant.Formats.Dids;
using Issuant.Formats.Jose;
using Issuant.Tests.Support;

namespace Issuant.Tests.Issuances;

public sealed class DirectIssuanceTests
{
    [Fact]
    public async Task With_no_holder_it_is_unbound_and_replaces_what_the_record_had()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement());
        var earlier = await issuer.IssueAsync(record);
        var offer = await issuer.CreateOfferAsync(record.Code());

        var held = HeldIn(await IssueAsync(issuer, record));

        Assert.False(held.Claims.ContainsKey("cnf"));
        Assert.Equal((string)earlier.Claims["sub"], (string)held.Claims["sub"]);
        Assert.Equal((Status.Revoked, Status.Valid), (await issuer.StatusOfAsync(earlier), await issuer.StatusOfAsync(held)));
        Assert.Equal("CANCELLED", (string)(await issuer.OfferAsync((string)offer["id"]))["state"]);
    }

    [Fact]
    public async Task It_is_bound_to_the_named_did_or_the_one_on_file_and_never_to_another()
    {
        var (issuer, record, key) = (await TestCluster.SharedAsync(), Samples.Entitlement(), PrivateKey.Generate(Algorithms.EdDSA).Public);
        var did = KeyDid.DidKey(key);
        await issuer.PostRecordAsync(record);
        var named = HeldIn(await IssueAsync(issuer, record, did));

        await issuer.PostRecordAsync(record.With("partner_id.wallet_did", did));
        var onFile = HeldIn(await IssueAsync(issuer, record));

        Assert.All([named, onFile], held => Assert.Equal((did, key), ((string)held.Claims["sub"], PublicJwk.Parse(held.Claims["cnf"]["jwk"]))));
        Assert.Equal("WRONG_HOLDER", (await IssueAsync(issuer, record, KeyDid.DidJwk(PrivateKey.Generate(Algorithms.ES256).Public))).RefusalCode());
        Assert.Equal("WRONG_HOLDER", (await IssueAsync(issuer, record, $"did:web:issuer.example:beneficiary:{Guid.NewGuid():N}")).RefusalCode());
        Assert.Equal("INVALID_INPUT", (await IssueAsync(issuer, record, "did:ion:abc")).RefusalCode());
    }

    [Fact]
    public async Task An_ineligible_or_unknown_record_gets_none()
    {
        var (issuer, record) = (await TestCluster.SharedAsync(), Samples.Entitlement().With("state", "draft"));
        Assert.Equal("NOT_FOUND", (await IssueAsync(issuer, record)).RefusalCode());

        await issuer.PostRecordAsync(record);

        Assert.Equal("NOT_ELIGIBLE", (await IssueAsync(issuer, record)).RefusalCode());
    }

    private static Task<JsonNode> IssueAsync(TestIssuer issuer, JsonObject record, string holderDid = null) =>
        issuer.MutateAsync("issueCredential", new { credentialType = "EntitlementCredential", recordKey = record.Code(), holderDid }, "encoded credential { id }");

    private static Held HeldIn(JsonNode payload) => new((string)payload.Accepted()["credential"]["id"], (string)payload["encoded"]);
}
