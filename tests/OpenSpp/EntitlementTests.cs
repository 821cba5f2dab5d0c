using System.Text.Json.Nodes;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Support;
using static Issuant.Tests.OpenSpp.OpenSppCalls;

namespace Issuant.Tests.OpenSpp;

public sealed class EntitlementTests(OpenSppNode node) : IClassFixture<OpenSppNode>
{
    private static readonly string[] Models = ["spp.entitlement", "g2p.entitlement"];

    public static TheoryData<string> Generations => [.. Models];

    public static MatrixTheoryData<string, string> Exports => new(Models, ["csv", "xlsx"]);

    private TestIssuer Issuer => node.Issuer;

    [Theory]
    [InlineData(""" "payment_status": "paid" """, "REVOKED PAID")]
    [InlineData(""" "payment_ids": [{"status": "failed"}, {"status": "paid"}] """, "REVOKED PAID")]
    [InlineData(""" "state": "rdpd2ben" """, "REVOKED PAID")]
    [InlineData(""" "payment_status": "paid", "partner_id.disabled": "2027-01-05 10:00:00" """, "REVOKED PAID")]
    [InlineData(""" "payment_status": "paid", "initial_amount": false, "valid_until": false """, "REVOKED PAID")]
    [InlineData(""" "state": "parrdpd2ben" """, "SUSPENDED")]
    [InlineData(""" "payment_status": "notpaid", "payment_ids": [{"status": "failed"}] """, "VALID")]
    [InlineData(""" "payment_status": false, "payment_ids": [4] """, "VALID")]
    [InlineData(""" "state": "reject" """, "REVOKED REJECTED")]
    [InlineData(""" "partner_id.disabled": "2027-01-05 10:00:00" """, "SUSPENDED")]
    [InlineData(""" "cycle_id.state": "cancelled" """, "REVOKED CANCELLED")]
    [InlineData(""" "cycle_id.state": "ended" """, "VALID")]
    [InlineData(""" "cycle_id.state": "an_add_ons_own" """, "VALID")]
    [InlineData(""" "program_id.state": "ended" """, "REVOKED EXPIRED")]
    public async Task A_post_decides_the_credential_in_both_generations(string change, string standing)
    {
        foreach (var model in Models)
        {
            var record = Samples.Entitlement();
            var held = await CollectAsync(model, record);

            await Issuer.SendRecordAsync(model, record.WithAll(change));

            Assert.Equal(standing, await Issuer.StandingAsync(held.Id));
            Assert.StartsWith($"{await Issuer.StatusOfAsync(held)}", standing, StringComparison.OrdinalIgnoreCase);
        }
    }

    [Fact]
    public async Task A_paid_entitlement_stays_paid_when_a_post_gives_it_to_another_person()
    {
        var record = Samples.Entitlement();
        await Issuer.SendRecordAsync(Models[0], record.DeepClone().AsObject().With("payment_status", "paid"));

        record["partner_id"] = Samples.Entitlement()["partner_id"].DeepClone();

        Assert.Empty((await Issuer.PostRecordAsync(record)).Ok()["offers"].AsArray());
    }

    [Theory]
    [MemberData(nameof(Exports))]
    public async Task An_export_decides_the_credential_by_its_labels(string model, string extension)
    {
        string[] header = ["Status", "Payment Status", "Registrant/Date Disabled", "Cycle/Status", "Program/Status"];
        (string[] Cells, string Standing)[] cases =
        [
            (["Approved", "Not Paid", "", "Approved", "Active"], "VALID"),
            (["Approved", "Paid", "", "", ""], "REVOKED PAID"),
            (["Partially Redeemed/Paid to Beneficiary", "", "", "", ""], "SUSPENDED"),
            (["Rejected", "", "", "", ""], "REVOKED REJECTED"),
            (["Pending Approval", "", "", "", ""], "REVOKED INELIGIBLE"),
            (["Approved", "", "2027-01-05 10:00:00", "", ""], "SUSPENDED"),
            (["Approved", "", "", "Canceled", ""], "REVOKED CANCELLED"),
            (["Approved", "", "", "", "Ended"], "REVOKED EXPIRED"),
        ];
        var records = cases.Select(_ => Samples.Entitlement()).ToArray();
        var held = await Task.WhenAll(records.Select(record => CollectAsync(model, record)));

        var rows = cases.Zip(records, (one, record) => (string[])[.. Cells(record), .. one.Cells]);
        await node.ImportAsync(extension, model, [[.. Header, .. header], .. rows]);

        var standings = await Task.WhenAll(held.Select(credential => Issuer.StandingAsync(credential.Id)));
        Assert.Equal(cases.Select(one => one.Standing), standings);
    }

    [Theory]
    [InlineData(""" "payment_status": "paid" """)]
    [InlineData(""" "payment_ids": [{"id": 4, "status": "paid"}] """)]
    [InlineData(""" "cycle_id.state": "cancelled" """)]
    [InlineData(""" "program_id.state": "ended" """)]
    [InlineData(""" "partner_id.disabled": "2027-01-05 10:00:00" """)]
    public async Task A_post_or_an_export_that_leaves_out_an_ending_keeps_it(string ending)
    {
        var record = Samples.Entitlement().With("cycle_id.id", 3);
        await Issuer.SendRecordAsync(Models[0], record.WithAll(ending));
        JsonObject[] silent =
        [
            record,
            record.WithAll(""" "cycle_id": [3, "First Quarter"], "program_id": [7, "Renamed"], "payment_ids": [4] """),
            record.Without("cycle_id").Without("program_id"),
            record.WithAll(""" "payment_status": false, "cycle_id.state": false, "initial_amount": 5 """),
        ];

        foreach (var post in silent)
            await Issuer.SendRecordAsync(Models[1], post);
        await node.ImportAsync("csv", Models[0], [.. Header, "Status"], [.. Cells(record), "Approved"]);
        await node.ImportAsync(
            "xlsx", Models[1], [.. Header, "Status", "Payment Status"], [.. Cells(record), "Approved", ""]);

        Assert.Empty(await Issuer.OfferStatesAsync(Models[0], record.Code()));
    }

    [Fact]
    public async Task A_move_to_another_cycle_leaves_the_cancelled_one_behind()
    {
        var record = Samples.Entitlement();
        await Issuer.SendRecordAsync(Models[0], record.WithAll(""" "cycle_id": {"id": 3, "state": "cancelled"} """));

        var answer = await Issuer.SendRecordAsync(Models[0], record.WithAll(""" "cycle_id": [4, "Second"] """));

        Assert.Single(answer["offers"].AsArray());
    }

    [Theory]
    [MemberData(nameof(Generations))]
    public async Task Both_generations_names_lead_to_one_record(string model)
    {
        var other = Models.Single(name => name != model);
        var record = Samples.Entitlement();
        var held = await CollectAsync(model, record);

        var again = await Issuer.SendRecordAsync(other, record);
        var path = $"/api/v1/records/{other}/{record.Code()}";
        (await Issuer.SendAsync("DELETE", path, bearer: TestIssuer.AdminKey)).Ok();

        Assert.Equal("""{"changed":false,"offers":[]}""", again.ToJsonString());
        Assert.Equal(Status.Revoked, await Issuer.StatusOfAsync(held));
        await Issuer.AssertAuditPassesAsync();
    }

    [Theory]
    [InlineData("spp.entitlement.inkind", "quantity")]
    [InlineData("g2p.entitlement.inkind", "qty")]
    public async Task An_entitlement_in_kind_offers_by_itself_and_names_its_goods(string model, string quantity)
    {
        var record = Samples.Entitlement().Without("initial_amount").Without("currency_id")
            .WithAll($""" "product_id": [1, "[RICE25] Rice"], "{quantity}": 2, "uom_id": [3, "kg"] """);

        var held = await CollectAsync(model, record, InKind);
        string[] header =
            ["Code", "Registrant/ID", "Product", quantity, "Unit of Measure", "Valid From", "Valid Until"];
        string[] row = [record.Code(), record.SubjectId(), "Rice", "2", "kg", "2026-12-01", "2035-03-31"];
        await node.ImportAsync("csv", model, [.. header, "Status"], [.. row, "Approved"]);

        Assert.Equal("Rice 2 kg", $"{held.Claims["product"]} {held.Claims["quantity"]} {held.Claims["unit"]}");
        Assert.Equal("VALID", await Issuer.StandingAsync(held.Id));

        await node.ImportAsync("xlsx", model, [.. header, "Status"], [.. row, "Pending Validation"]);
        Assert.Equal("REVOKED INELIGIBLE", await Issuer.StandingAsync(held.Id));
    }

    [Fact]
    public async Task A_model_that_no_type_uses_gets_a_warning()
    {
        var record = Samples.Entitlement().With("id", Samples.NewId());

        var answer = await Issuer.SendRecordAsync("g2p.entitlements", record);
        var ran = await node.ImportAsync("csv", "g2p.entitlements", ["ID", "Registrant/ID"], ["1", "2"], ["3", "4"]);

        Assert.Contains("No credential type uses g2p.entitlements", (string)answer["warnings"].AsArray().Single());
        Assert.Single(ran.Error.Split('\n'), line => line.Contains("credential type"));
    }

    [Fact]
    public async Task Odoos_rounding_noise_is_neither_signed_nor_a_change()
    {
        var record = Samples.Entitlement().WithAll(""" "initial_amount": 18.400000000000002 """);
        var held = await CollectAsync(Models[0], record);

        var clean = await Issuer.SendRecordAsync(Models[0], record.With("initial_amount", 18.4));
        string[] row = [.. Cells(record), "Approved"];
        await node.ImportAsync("csv", Models[0], [.. Header, "Status"], row);

        Assert.Equal("18.4", held.Claims["amount"]["value"].ToJsonString());
        Assert.False((bool)clean["changed"]);
        Assert.Equal("VALID", await Issuer.StandingAsync(held.Id));

        await Issuer.SendRecordAsync(Models[0], record.With("initial_amount", 18.401));
        Assert.Equal("REVOKED SUPERSEDED", await Issuer.StandingAsync(held.Id));
    }

    private static string[] Header =>
    [
        "Code", "Registrant/ID", "Program/Name", "Cycle/Name",
        "Initial Amount", "Currency", "Valid From", "Valid Until",
    ];

    private static string[] Cells(JsonObject record) =>
    [
        record.Code(), record.SubjectId(), "Cash Transfer", "First Quarter",
        $"{record["initial_amount"]}", "PHP", "2026-12-01", "2035-03-31",
    ];

    private async Task<Held> CollectAsync(string model, JsonObject record, string type = Cash)
    {
        var offer = Assert.Single((await Issuer.SendRecordAsync(model, record))["offers"].AsArray());
        return await new TestWallet(Issuer).CollectAsync(offer, type);
    }
}
