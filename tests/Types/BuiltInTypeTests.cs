using System.Text.Json.Nodes;
using Issuant.Tests.Support;

namespace Issuant.Tests.Types;

public sealed class BuiltInTypeTests
{
    [Fact]
    public async Task A_membership_gives_its_claims_and_ends_with_the_cause_exited()
    {
        var issuer = await TestCluster.SharedAsync();
        var type = new JsonObject { ["code"] = "ProgramMembershipCredential", ["sourceModel"] = "spp.program.membership" };
        var record = Samples.Read("membership.json").With("id", Samples.NewId()).With("partner_id.id", Samples.NewId()).With("partner_id.is_group", true);

        var held = await issuer.HoldAsync(type, record);
        (await issuer.PostRecordAsync(record.With("state", "Exited"), type.Model())).Ok();

        Assert.Equal(
            ["urn:openspp:program:7", "enrolled", "Cash Transfer", "2026-01-15", "household"],
            ((string[])["programId", "membershipStatus", "programName", "enrollmentDate", "coverageType"]).Select(claim => (string)held.Claims[claim]));
        Assert.Equal("""{"state":"REVOKED","cause":"EXITED"}""", (await issuer.CredentialAsync(held.Id)).ToJsonString());
    }

    [Theory]
    [InlineData(""" "given_name": "Jo", "birthdate": "1990-02-03", "address": false, "reg_ids": [4, 5] """, """{"givenName":"Jo","birthDate":"1990-02-03"}""")]
    [InlineData(""" "address": " 1 Elm Lane " """, """{"address":{"streetAddress":"1 Elm Lane"}}""")]
    [InlineData(""" "address": {"street": "1 Elm Lane", "city": "Ash", "region": "North"} """, """{"address":{"streetAddress":"1 Elm Lane","city":"Ash","region":"North"}}""")]
    [InlineData(""" "street": "1 Elm Lane", "city": "Ash", "state_id": [2, "North"] """, """{"address":{"streetAddress":"1 Elm Lane","city":"Ash","region":"North"}}""")]
    [InlineData(""" "reg_ids": [{"id_type": {"name": "Passport"}, "value": "P1"}, {"id_type": [1, "National ID"], "value": "0042"}] """, """{"nationalId":"0042"}""")]
    [InlineData(""" "reg_ids": {"id_type": "national_id", "value": "0042"} """, """{"nationalId":"0042"}""")]
    [InlineData(""" "reg_ids": [{"value": 42}] """, """{"nationalId":"42"}""")]
    [InlineData(""" "reg_ids": [{"id_type": "International passport", "value": "P1"}] """, "{}")]
    [InlineData(""" "reg_ids": [{"value": "1"}, {"value": "2"}] """, "{}")]
    public async Task A_profile_takes_an_address_and_ids_in_any_shape(string members, string claims)
    {
        var issuer = await TestCluster.SharedAsync();

        var preview = await issuer.PreviewAsync(new { credentialType = "RegistrantProfileCredential", record = $$"""{"id": {{Samples.NewId()}}, {{members}}}""" });

        Assert.Equal((null, claims), ((string)preview["reason"], (string)preview["claimsJson"]));
    }
}
