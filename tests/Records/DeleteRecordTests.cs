using Issuant.Tests.Support;

namespace Issuant.Tests.Records;

public sealed class DeleteRecordTests
{
    [Theory]
    [InlineData("ENT/2026/", true)]
    [InlineData("ENT/2026/", false)]
    [InlineData("ñ 100% ?#", true)]
    public async Task Deleting_revokes_and_cancels_once_and_a_later_post_starts_again(string prefix, bool escaped)
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true });
        var record = Samples.Entitlement().With("code", $"{prefix}1");
        var (held, offer) = (await issuer.IssueAsync(record), await issuer.CreateOfferAsync(record.Code()));
        Task<Reply> DeleteAsync(string key) => issuer.SendAsync("DELETE", $"/api/v1/records/spp.entitlement/{(escaped ? Uri.EscapeDataString(key) : key)}", bearer: TestIssuer.AdminKey);

        Assert.True((bool)(await DeleteAsync(record.Code())).Ok()["changed"]);

        Assert.False((bool)(await DeleteAsync(record.Code())).Ok()["changed"]);
        Assert.Equal(404, (await DeleteAsync($"{prefix}2")).Status);
        Assert.Equal(Status.Revoked, await issuer.StatusOfAsync(held));
        Assert.Equal("RECORD_DELETED", (string)(await issuer.OfferAsync((string)offer["id"], "cause"))["cause"]);
        Assert.Equal("NOT_FOUND", (await issuer.MutateAsync("createOffer", new { credentialType = "EntitlementCredential", recordKey = record.Code() })).RefusalCode());
        Assert.Equal(Status.Valid, await issuer.StatusOfAsync(await issuer.IssueAsync(record)));

        var stored = (await issuer.GraphQLAsync("""{ records(model: "spp.entitlement") { nodes { key version withdrawn fields credentials { totalCount } } } }"""))["nodes"][0];
        Assert.Equal((record.Code(), 2, false, "approved", 2), ((string)stored["key"], (int)stored["version"], (bool)stored["withdrawn"], (string)stored["fields"]["state"], (int)stored["credentials"]["totalCount"]));
    }
}
