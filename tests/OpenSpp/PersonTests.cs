using System.Text.Json.Nodes;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Support;
using Issuant.Tests.Types;
using static Issuant.Tests.OpenSpp.OpenSppCalls;

namespace Issuant.Tests.OpenSpp;

public sealed class PersonTests(OpenSppNode node) : IClassFixture<OpenSppNode>
{
    private const string Entitlements = "spp.entitlement";
    private const string Since = "2027-01-05 10:00:00";

    private TestIssuer Issuer => node.Issuer;

    [Theory]
    [InlineData("spp.program.membership", "post")]
    [InlineData("g2p.program_membership", "csv")]
    [InlineData("spp.program.membership", "xlsx")]
    public async Task A_disabled_person_has_every_credential_suspended_and_gets_them_back(string model, string way)
    {
        var entitlement = Samples.Entitlement();
        var id = entitlement.SubjectId();
        var membership = NewMembership().With("partner_id.id", id);
        var person = new JsonObject { ["id"] = id, ["given_name"] = "María" };
        await Issuer.SendRecordAsync(model, membership);
        await Issuer.SendRecordAsync("res.partner", person);
        Held[] held =
        [
            await Issuer.IssueAsync(entitlement),
            await Issuer.IssueDirectlyAsync(Membership, membership["id"]),
            await Issuer.IssueDirectlyAsync(Profile, id),
        ];
        Task SayAsync(string since) => way is "post"
            ? Issuer.SendRecordAsync("res.partner", person.With("disabled", since is "" ? false : since))
            : node.ImportAsync(way, "res.partner", ["ID", "Date Disabled"], [id, since]);

        await SayAsync(Since);
        await Issuer.SendRecordAsync(Entitlements, entitlement);
        var next = entitlement.With("code", $"NEXT-{id}");
        var meanwhile = await Issuer.SendRecordAsync(Entitlements, next);
        Assert.All(await Task.WhenAll(held.Select(Issuer.StatusOfAsync)), one => Assert.Equal(Status.Suspended, one));
        Assert.Empty(meanwhile["offers"].AsArray());

        await SayAsync("");
        Assert.All(await Task.WhenAll(held.Select(Issuer.StatusOfAsync)), one => Assert.Equal(Status.Valid, one));
        Assert.Equal(["PENDING"], await Issuer.OfferStatesAsync(Entitlements, next.Code()));
        await Issuer.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task Records_that_race_a_disabling_end_with_no_open_offer()
    {
        var first = Samples.Entitlement();
        await Issuer.OfferForAsync(first);
        var others = Enumerable.Range(0, 12).Select(i => first.With("code", $"{first.Code()}-{i}")).ToArray();
        JsonObject[] posts = [.. others[..6], first.With("partner_id.disabled", Since), .. others[6..]];

        await Task.WhenAll(posts.Select(post => Issuer.SendRecordAsync(Entitlements, post)));

        foreach (var post in posts)
            Assert.DoesNotContain("PENDING", await Issuer.OfferStatesAsync(Entitlements, post.Code()));
    }

    [Theory]
    [InlineData(""" "mobile": "LIVE" """)]
    [InlineData(""" "mobile": false, "phone": "LIVE" """)]
    [InlineData(""" "phone": "LIVE,DEAD" """)]
    [InlineData(""" "phone": "n/a, LOCAL" """)]
    [InlineData(""" "mobile": "LIVE, DEAD" """)]
    [InlineData(""" "phone_number_ids": [{"phone_no": "LOCAL", "phone_sanitized": false, "disabled": false}] """)]
    [InlineData(""" "phone": "DEAD,LOCAL", "phone_number_ids": [{"phone_no": "DEAD", "disabled": "2027-01-05"}] """)]
    [InlineData("""
        "mobile": "DEAD",
        "phone_number_ids": [{"phone_sanitized": "DEAD", "disabled": "2027-01-05"}, {"phone_sanitized": "LIVE"}]
        """)]
    public async Task The_offer_goes_to_one_live_number(string phones)
    {
        var live = NewNumber();
        var dead = NewNumber();
        var members = phones.Replace("LIVE", live).Replace("DEAD", dead).Replace("LOCAL", $"0{live[3..]}");

        var answer = await Issuer.SendRecordAsync("g2p.entitlement", EntitlementWith(members));

        Assert.Null(answer["warnings"]);
        Assert.Single(await node.TextsToAsync(live));
        Assert.Empty(await node.TextsToAsync(dead));
    }

    [Theory]
    [InlineData(""" "mobile": false, "phone": false """, "no live number")]
    [InlineData(""" "phone": "12" """, "not a whole one")]
    [InlineData("""
        "phone": "0917 555 0199", "phone_number_ids": [{"phone_sanitized": "+639175550199", "disabled": "2027-01-05"}]
        """, "no live number")]
    public async Task A_person_who_cannot_be_reached_gets_the_offer_and_a_warning(string phones, string reason)
    {
        var answer = await Issuer.SendRecordAsync(Entitlements, EntitlementWith(phones));

        Assert.Single(answer["offers"].AsArray());
        Assert.Contains(reason, (string)answer["warnings"].AsArray().Single());
        Assert.Empty(await node.TextsToAsync("+639175550199"));
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("xlsx")]
    public async Task A_number_that_an_export_disabled_stays_unused_though_the_phone_field_has_it(string extension)
    {
        var live = NewNumber();
        var dead = NewNumber();
        var record = EntitlementWith($""" "phone": "{dead},{live}" """);

        await node.ImportAsync(
            extension,
            "res.partner",
            ["ID", "Phone Numbers/Phone Sanitized", "Phone Numbers/Date Disabled"],
            [record.SubjectId(), dead, Since],
            ["", live, ""]);
        await Issuer.OfferForAsync(record);

        Assert.Single(await node.TextsToAsync(live));
        Assert.Empty(await node.TextsToAsync(dead));
    }

    [Fact]
    public async Task A_record_sent_again_does_not_bring_back_an_old_number()
    {
        var old = NewNumber();
        var present = NewNumber();
        var first = EntitlementWith($""" "phone": "{old}" """).With("state", "draft");
        await Issuer.SendRecordAsync(Entitlements, first);
        await Issuer.SendRecordAsync("res.partner", new() { ["id"] = first.SubjectId(), ["phone"] = present });

        await Issuer.SendRecordAsync(Entitlements, first);
        await Issuer.OfferForAsync(first.Without("partner_id.phone").With("state", "approved"));

        Assert.Single(await node.TextsToAsync(present));
        Assert.Empty(await node.TextsToAsync(old));
    }

    [Theory]
    [InlineData(""" "id_type": [1, "National ID"], "status": "valid" """, "0042")]
    [InlineData(""" "id_type": [1, "National ID"], "status": false, "expiry_date": false """, "0042")]
    [InlineData(""" "id_type": [1, "National ID"], "status": "invalid" """, null)]
    [InlineData(""" "id_type": [1, "National ID"], "expiry_date": "2027-01-10" """, "0042")]
    [InlineData(""" "id_type": [1, "National ID"], "expiry_date": "2027-01-09" """, null)]
    [InlineData(""" "id_type_id": {"uri": "urn:openspp:vocab:id-type#national_id", "display": "Cédula"} """, "0042")]
    [InlineData(""" "id_type_id": {"uri": "urn:openspp:vocab:id-type#passport", "display": "National P."} """, null)]
    [InlineData(""" "id_type_id": [1, "National ID"], "status": "invalid" """, null)]
    public async Task An_id_is_signed_unless_it_is_invalid_or_has_expired(string members, string? nationalId)
    {
        var id = Samples.NewId();
        var record = Json($$"""{"id": {{id}}, "given_name": "Jo", "reg_ids": [{"value": "0042", {{members}}}]}""");
        await Issuer.SendRecordAsync("res.partner", record);

        var held = await Issuer.IssueDirectlyAsync(Profile, id);

        Assert.Equal(nationalId, (string)held.Claims["nationalId"]);
    }

    [Fact]
    public async Task Ids_given_as_bare_ids_get_a_warning_or_keep_the_rows_that_are_stored()
    {
        var bare = Json($$"""{"id": {{Samples.NewId()}}, "given_name": "Jo", "reg_ids": [2]}""");
        var warned = await Issuer.SendRecordAsync("res.partner", bare);
        await Issuer.SendRecordAsync("res.partner", bare.WithAll(""" "reg_ids": [{"id": 2, "value": "0042"}] """));
        var held = await Issuer.IssueDirectlyAsync(Profile, bare["id"]);

        var again = await Issuer.SendRecordAsync("res.partner", bare);

        Assert.Contains("reg_ids holds only ids", (string)warned["warnings"].AsArray().Single());
        Assert.Equal("""{"changed":false,"offers":[]}""", again.ToJsonString());
        Assert.Equal("VALID", await Issuer.StandingAsync(held.Id));
    }

    [Theory]
    [InlineData(""" "is_registrant": true, "is_group": true """)]
    [InlineData(""" "is_registrant": false """)]
    [InlineData(""" "is_company": true """)]
    public async Task A_household_or_a_company_gets_no_profile(string members)
    {
        var record = $$"""{"id": {{Samples.NewId()}}, "name": "Not a person", {{members}}}""";

        var preview = await Issuer.PreviewAsync(new { credentialType = Profile, record });

        Assert.Equal("NOT_ELIGIBLE", (string)preview["reasonCode"]);
    }

    [Fact]
    public async Task Odoos_empty_cell_ends_an_archived_person_even_in_a_file_of_one_row()
    {
        var id = $"{Samples.NewId()}";
        await node.ImportAsync("csv", "res.partner", ["ID", "Given Name", "Active"], [id, "Rey", "True"]);
        var held = await Issuer.IssueDirectlyAsync(Profile, id);

        await node.ImportAsync("csv", "res.partner", ["ID", "Given Name", "Active"], [id, "Rey", ""]);

        Assert.Equal(Status.Revoked, await Issuer.StatusOfAsync(held));
    }

    [Fact]
    public async Task An_empty_column_in_a_file_that_Odoo_did_not_write_ends_nobody_and_gets_a_note()
    {
        var id = $"{Samples.NewId()}";
        await node.ImportAsync("csv", "res.partner", ["ID", "Given Name", "Active"], [id, "Rey", "True"]);
        var held = await Issuer.IssueDirectlyAsync(Profile, id);

        var ran = await node.ImportAsync("xlsx", "res.partner", ["ID", "Given Name", "Active"], [id, "Rey", ""]);

        Assert.Contains("The empty cells of column \"Active\" are read as no value", ran.Error);
        Assert.Equal(Status.Valid, await Issuer.StatusOfAsync(held));
    }

    [Theory]
    [InlineData("spp.program.membership")]
    [InlineData("g2p.program_membership")]
    public async Task A_households_membership_resumes_on_a_new_date_and_ends_with_its_programme(string model)
    {
        var record = NewMembership().With("is_group", true).With("enrollment_date", "2026-01-15 20:00:00");
        await Issuer.SendRecordAsync(model, record);
        var held = await Issuer.IssueDirectlyAsync(Membership, record["id"]);
        Assert.Equal("household 2026-01-16", $"{held.Claims["coverageType"]} {held.Claims["enrollmentDate"]}");

        await Issuer.SendRecordAsync(model, record.With("state", "paused"));
        Assert.Equal("SUSPENDED", await Issuer.StandingAsync(held.Id));

        await node.ImportAsync(
            "csv",
            model,
            ["ID", "State", "Registrant/ID", "Group", "Program/ID", "Enrollment Date"],
            [$"{record["id"]}", "Enrolled", record.SubjectId(), "True", "7", Since]);
        Assert.Equal("VALID", await Issuer.StandingAsync(held.Id));

        await Issuer.SendRecordAsync(model, record.WithAll(""" "program_id": {"id": 7, "state": "ended"} """));
        Assert.Equal("REVOKED EXPIRED", await Issuer.StandingAsync(held.Id));
    }

    private static JsonObject NewMembership() =>
        Samples.Read("membership.json").With("id", Samples.NewId()).With("partner_id.id", Samples.NewId());

    private static JsonObject EntitlementWith(string phones) =>
        Samples.Entitlement().With("partner_id", Json($$"""{"id": {{Samples.NewId()}}, "name": "Jo", {{phones}}}"""));
}
