using System.Text.Json.Nodes;
using Issuant.Tests.Support;

namespace Issuant.Tests.Records;

public sealed class BadRecordTests
{
    private static readonly (string Field, Func<JsonObject, JsonObject> Bend)[] Faults =
    [
        ("valid_until", record => record.With("valid_until", "2035-02-30")),
        ("valid_until", record => record.With("valid_until", "31/03/2035")),
        ("valid_until", record => record.Without("valid_until")),
        ("initial_amount", record => record.With("initial_amount", "lots")),
        ("initial_amount", record => record.With("initial_amount", "1,250")),
        ("initial_amount", record => record.With("initial_amount", true)),
        ("initial_amount", record => record.With("initial_amount", JsonNode.Parse("1e400"))),
        ("initial_amount", record => record.Without("initial_amount")),
        ("currency_id.name", record => record.With("currency_id", 36)),
        ("partner_id", record => record.Without("partner_id")),
        ("partner_id", record => record.With("partner_id", false)),
        ("partner_id", record => record.With("partner_id", new JsonArray(1, 2, 3))),
        ("partner_id.id", record => record.Without("partner_id.id")),
        ("partner_id.name", record => record.With("partner_id.name", "Ma\0ría")),
        ("partner_id.name", record => record.With("partner_id.name", new JsonObject())),
        ("partner_id.wallet_did", record => record.With("partner_id.wallet_did", "did:ion:abc")),
        ("notes[].text", record => record.With("notes", new JsonArray(new JsonObject { ["text"] = "\0" }))),
        ("reference", record => record.With("reference", JsonNode.Parse("9007199254740993"))),
        ("state", record => record.With("state", "aproved")),
        ("state", record => record.Without("state")),
        ("code", record => record.With("code", " ")),
        ("code", record => record.With("code", new string('x', 257))),
        ("write_date", record => record.With("write_date", "yesterday")),
    ];

    [Fact]
    public async Task A_bad_record_is_refused_with_its_field_and_stores_nothing()
    {
        await using var issuer = await TestIssuer.StartAsync();
        var events = await issuer.EventCountAsync();

        foreach (var (field, bend) in Faults)
        {
            var reply = await issuer.PostRecordAsync(bend(Samples.Entitlement()));
            Assert.True(reply.Status == 400, $"{field}: {reply.Text}");
            Assert.StartsWith("application/problem+json", reply.Headers["Content-Type"]);
            Assert.Equal(field, Assert.Single(reply.Json["errors"].AsObject()).Key);
        }

        foreach (var body in (string[])["", "{", "[]", "null", """{"code":"a","code":"b"}""", """{"code":"\ud800"}""", new('[', 100)])
        {
            var reply = await issuer.SendAsync("POST", "/api/v1/records/spp.entitlement", body, bearer: TestIssuer.AdminKey);
            Assert.Equal((400, "body"), (reply.Status, Assert.Single(reply.Json["errors"].AsObject()).Key));
        }

        Assert.Equal(413, (await issuer.PostRecordAsync(Samples.Entitlement().With("notes", new string('x', 70_000)))).Status);
        Assert.Equal(400, (await issuer.PostRecordAsync(Samples.Entitlement(), "not a model")).Status);
        Assert.Equal(events, await issuer.EventCountAsync());
        Assert.Equal(0, await issuer.ScalarAsync<long>("select count(*) from vault.people"));
    }
}
