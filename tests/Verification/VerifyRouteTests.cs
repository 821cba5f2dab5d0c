using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;
using Issuant.Tests.Support;

namespace Issuant.Tests.Verification;

public sealed class VerifyRouteTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private TestIssuer Issuer => nodes.First;

    [Fact]
    public async Task A_presentation_gives_what_was_shown_and_leaves_no_trace()
    {
        var holding = await Holding.NewAsync(Issuer);
        var (presentation, events) = (holding.Present("shop", "n1", "beneficiaryName"), await Issuer.EventCountAsync());

        var claims = (await Issuer.VerifyAsync($"{presentation}\n", "shop", "n1"))["claims"].AsObject();

        Assert.Equal(("María Peña", holding.Record.Code()), ((string)claims["beneficiaryName"], (string)claims["entitlementId"]));
        Assert.False(claims.ContainsKey("amount"));
        Assert.Equal(events, await Issuer.EventCountAsync());
        Assert.DoesNotContain(presentation.Split('~')[1], Issuer.Log.All);
    }

    [Fact]
    public async Task An_audience_or_a_nonce_demands_key_binding()
    {
        var holding = await Holding.NewAsync(Issuer);
        var bound = holding.Present("shop", "n1");

        Assert.Equal("valid", await Issuer.VerdictAsync(holding.Held.Encoded));
        Assert.Equal("key_binding_required", await Issuer.VerdictAsync(holding.Held.Encoded, audience: "shop"));
        Assert.Equal("key_binding_required", await Issuer.VerdictAsync(holding.Held.Encoded, nonce: "n1"));
        Assert.Equal("wrong_audience", await Issuer.VerdictAsync(bound, "bank", "n1"));
        Assert.Equal("wrong_nonce", await Issuer.VerdictAsync(bound, "shop", "n2"));
        Assert.Equal("wrong_holder_key", await Issuer.VerdictAsync((holding with { Key = Specimen.StrangerKey }).Present("shop", "n1"), "shop", "n1"));
        Issuer.Clock.Advance(TimeSpan.FromMinutes(6));
        Assert.Equal("stale_key_binding", await Issuer.VerdictAsync(bound, "shop", "n1"));
    }

    [Fact]
    public async Task A_change_of_status_shows_in_the_next_verification_on_another_node()
    {
        var held = (await Holding.NewAsync(Issuer)).Held;
        Assert.Equal("valid", await nodes.Second.VerdictAsync(held.Encoded));

        foreach (var (order, verdict) in new[] { ("suspend", "suspended"), ("reinstate", "valid"), ("revoke", "revoked") })
        {
            (await Issuer.OrderAsync(order, held.Id)).Accepted();
            Assert.Equal(verdict, await nodes.Second.VerdictAsync(held.Encoded));
        }
    }

    [Fact]
    public async Task A_rotated_key_still_verifies_and_a_compromised_one_does_not()
    {
        var old = (await Holding.NewAsync(Issuer)).Held.Encoded;
        var kid = (string)SdJwtToken.Parse(old).Jwt.Header["kid"];
        Assert.Equal("valid", await nodes.Second.VerdictAsync(old));

        await Issuer.GraphQLAsync("mutation { rotateSigningKey { signingKey { kid } } }");
        var fresh = (await Holding.NewAsync(Issuer)).Held.Encoded;
        Assert.Equal(("valid", "valid"), (await nodes.Second.VerdictAsync(old), await nodes.Second.VerdictAsync(fresh)));

        var signingKeyId = (string)(await Issuer.GraphQLAsync("{ signingKeys { nodes { id kid } } }"))["nodes"].AsArray().Single(key => (string)key["kid"] == kid)["id"];
        await Issuer.SettledAsync((await Issuer.MutateAsync("declareKeyCompromised", new { signingKeyId }, "batch { id }")).Accepted()["batch"]);
        Assert.Equal(("key_compromised", "valid"), (await nodes.Second.VerdictAsync(old), await nodes.Second.VerdictAsync(fresh)));
    }

    [Fact]
    public async Task A_copy_signed_by_a_stranger_is_refused()
    {
        var jwt = SdJwtToken.Parse((await Holding.NewAsync(Issuer)).Held.Encoded).Jwt;

        Assert.Equal("invalid_signature", await Issuer.VerdictAsync($"{Jwt.Sign(Specimen.StrangerKey, jwt.Header, jwt.Payload)}~"));
        Assert.Equal("untrusted_issuer", await Issuer.VerdictAsync(new Specimen(Issuer.Clock.GetUtcNow()).Present()));
    }

    [Theory]
    [InlineData("ey", "body")]
    [InlineData("{}", "presentation")]
    [InlineData("""{"presentation": 1}""", "presentation")]
    [InlineData("""{"presentation": "x", "nonse": "n"}""", "body")]
    [InlineData("""{"presentation": "x", "nonce": ""}""", "nonce")]
    [InlineData("""{"presentation": "x", "audience": ["shop"]}""", "audience")]
    public async Task A_bad_request_names_its_field(string body, string field)
    {
        var reply = await Issuer.SendAsync("POST", "/api/v1/verify", body, bearer: TestIssuer.AdminKey);

        Assert.Equal((400, field), (reply.Status, reply.Json["errors"].AsObject().Single().Key));
    }

    [Fact]
    public async Task A_body_over_the_limit_is_refused() =>
        Assert.Equal(413, (await Issuer.SendAsync("POST", "/api/v1/verify", new string(' ', SdJwtToken.MaxLength + 1), bearer: TestIssuer.AdminKey)).Status);
}
