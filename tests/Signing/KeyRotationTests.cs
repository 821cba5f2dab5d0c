using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;
using Issuant.Tests.Outside;
using Issuant.Tests.Support;

namespace Issuant.Tests.Signing;

public sealed class KeyRotationTests
{
    private const string Keys = "{ signingKeys { nodes { id kid state liveCredentials } } }";

    [Fact]
    public async Task After_a_rotation_old_credentials_verify_and_can_be_revoked_and_new_ones_carry_the_new_kid()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true });
        await using var other = await issuer.AnotherNodeAsync();
        var (old, doomed) = (await issuer.IssueAsync(Samples.Entitlement()), await issuer.IssueAsync(Samples.Entitlement()));

        var kid = (string)(await other.GraphQLAsync("mutation { rotateSigningKey { signingKey { kid } } }"))["signingKey"]["kid"];
        var fresh = await issuer.IssueAsync(Samples.Entitlement());
        await issuer.OrderAsync("revoke", doomed.Id);

        Assert.Equal(kid, Kid(fresh));
        Assert.NotEqual(kid, Kid(old));
        Assert.NotEqual(old.ListUri, fresh.ListUri);
        Assert.Equal(Kid(old), (string)Jwt.Parse((await issuer.GetAsync(old.ListUri)).Text).Header["kid"]);
        Assert.Equal(["valid", "revoked", "valid"], await Task.WhenAll(new[] { old, doomed, fresh }.Select(async held => (string)(await OutsideTools.VerifyAsync(new { credential = held.Encoded }))["status"])));
        Assert.Equal(
            [(Kid(old), "RETIRED", 1), (kid, "CURRENT", 1)],
            (await issuer.GraphQLAsync(Keys))["nodes"].AsArray().Select(key => ((string)key["kid"], (string)key["state"], (int)key["liveCredentials"])));
    }

    [Fact]
    public async Task A_compromised_key_is_withdrawn_and_all_that_it_signed_is_revoked_even_while_wallets_collect()
    {
        await using var issuer = await TestIssuer.StartAsync();
        await using var other = await issuer.AnotherNodeAsync();
        var (record, stopped) = (Samples.Entitlement(), Samples.Entitlement());
        var (old, suspended) = (await issuer.IssueAsync(record), await issuer.IssueAsync(stopped));
        await issuer.OrderAsync("suspend", suspended.Id);
        var signingKeyId = (string)(await issuer.GraphQLAsync(Keys))["nodes"][0]["id"];

        var racing = Task.WhenAll(Enumerable.Range(0, 30).Select(_ => other.IssueAsync(Samples.Entitlement())));
        await issuer.SettledAsync((await issuer.MutateAsync("declareKeyCompromised", new { signingKeyId }, "batch { id }")).Accepted()["batch"]);

        foreach (var held in (Held[])[old, suspended, .. await racing])
            Assert.Equal(Kid(held) == Kid(old) ? Status.Revoked : Status.Valid, await issuer.StatusOfAsync(held));
        Assert.Equal("KEY_COMPROMISED", (string)(await issuer.CredentialAsync(old.Id))["cause"]);
        Assert.DoesNotContain(Kid(old), (await other.GetAsync("/.well-known/did.json")).Text + (await other.GetAsync("/.well-known/jwt-vc-issuer")).Text);
        Assert.NotEqual(Kid(old), Kid(await issuer.IssueAsync(record)));
        Assert.Empty((await issuer.PostRecordAsync(stopped)).Ok()["offers"].AsArray());
        var withdrawn = (await issuer.GraphQLAsync(Keys))["nodes"][0];
        Assert.Equal(("COMPROMISED", 0), ((string)withdrawn["state"], (int)withdrawn["liveCredentials"]));
    }

    private static string Kid(Held held) => (string)SdJwtToken.Parse(held.Encoded).Jwt.Header["kid"];
}
