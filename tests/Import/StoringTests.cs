using System.Text.Json.Nodes;
using Issuant.Api.Import;
using Issuant.Application.Records;
using Issuant.Tests.Support;

namespace Issuant.Tests.Import;

public sealed class StoringTests(Importing import) : IClassFixture<Importing>
{
    private const string Header = "code;state;partner_id/.id;partner_id/name;initial_amount;currency_id/name;valid_until";

    private TestIssuer Issuer => import.Issuer;

    [Fact]
    public async Task A_dry_run_stores_nothing_and_another_form_of_a_stored_file_is_no_change()
    {
        var (fields, before) = (Importing.Sample("entitlements-fields.csv"), await Issuer.EventCountAsync());

        Assert.Contains("new 3, changed 0, unchanged 0, offered 2, revoked 0, refused 0", (await import.DryAsync(fields)).Ok().Error);
        Assert.Equal(before, await Issuer.EventCountAsync());

        Assert.Equal("new 3, changed 0, unchanged 0, offered 2, revoked 0, refused 0", (await import.RunAsync(fields)).Ok().Output);
        Assert.Equal("new 0, changed 0, unchanged 3, offered 0, revoked 0, refused 0", (await import.RunAsync(Importing.Sample("entitlements-labels.csv"))).Ok().Output);
        Assert.Equal("new 0, changed 0, unchanged 1, offered 0, revoked 0, refused 0", (await import.RunAsync(Importing.Sample("entitlement.json"))).Ok().Output);
        Assert.Equal(before + 5, await Issuer.EventCountAsync());
    }

    [Fact]
    public async Task After_an_interruption_the_whole_file_adds_only_the_rest()
    {
        string[] rows = [.. Enumerable.Range(0, 600).Select(i => $"REST-{i};approved;rest-{i % 200};Ana;5;PHP;2035-03-31")];
        (await import.RunAsync(Csv(rows[..270]))).Ok();

        Assert.Equal("new 330, changed 0, unchanged 270, offered 330, revoked 0, refused 0", (await import.RunAsync(Csv(rows))).Ok().Output);
    }

    [Fact]
    public async Task More_than_a_hundred_revocations_stop_it_before_any_change()
    {
        JsonObject[] records = [.. Enumerable.Range(0, Importer.MaxRevocations + 1).Select(_ => Samples.Entitlement())];
        var held = new List<Held>();
        foreach (var some in records.Chunk(20))
            held.AddRange(await Task.WhenAll(some.Select(Issuer.IssueAsync)));
        JsonObject[] wrong = [Samples.Entitlement(), .. records.Select((record, i) => i % 2 == 0 ? record.With("state", "cancelled") : record.With("initial_amount", 1))];
        var before = await Issuer.EventCountAsync();

        (await import.RunAsync(Lines(wrong))).Refused("would revoke 101", "--allow-revocations");
        Assert.Equal(before, await Issuer.EventCountAsync());
        Assert.DoesNotContain("--allow-revocations", (await import.DryAsync(Lines(wrong[..^1]))).Ok().Error);

        Assert.Equal("new 1, changed 101, unchanged 0, offered 51, revoked 101, refused 0", (await import.RunAsync(Lines(wrong), options: "--allow-revocations")).Ok().Output);
        Assert.Equal(Status.Revoked, await Issuer.StatusOfAsync(held[1]));
    }

    [Fact]
    public async Task A_repeated_key_never_flips_its_record()
    {
        var (torn, twice, dated) = (Samples.Entitlement(), Samples.Entitlement(), Samples.Entitlement());
        var file = Lines(
            torn, torn.With("initial_amount", 2), twice, twice,
            dated.With("write_date", "2026-01-02 00:00:00"), dated.With("write_date", "2026-01-01 00:00:00").With("state", "cancelled"));

        var first = (await import.RunAsync(file)).Refused("line 1, field code: Line 2 has the same key", "line 2, field code: Line 1");

        Assert.Equal("new 2, changed 0, unchanged 2, offered 2, revoked 0, refused 2", first.Output);
        Assert.Equal("new 0, changed 0, unchanged 4, offered 0, revoked 0, refused 2", (await import.RunAsync(file)).Output);
    }

    [Fact]
    public async Task Refused_rows_load_again_to_the_same_values_and_hold_no_formula()
    {
        var saved = import.NewPath("csv");
        var file = Csv("R-1;approved;r1;Ana;2,5;PHP;31/03/2035", "R-2;aproved;r2;=1+1;1,125;@PHP;04/03/2035", "R-3;approved;r3;Ben;5;PHP;");

        var ran = (await import.RunAsync(file, options: ["--refused", saved])).Refused("line 3, column \"state\"", "line 4, column \"valid_until\": Is required");

        Assert.Equal("new 1, changed 0, unchanged 0, offered 1, revoked 0, refused 2", ran.Output);
        var text = await File.ReadAllTextAsync(saved, TestContext.Current.CancellationToken);
        Assert.DoesNotMatch("(^|,)\"?[-=+@]", text);
        Assert.Equal(
            """{"code":"R-2","currency_id":{"name":"@PHP"},"initial_amount":1.125,"partner_id":{"id":"r2","name":"=1+1"},"state":"approved","valid_until":"2035-03-04"}""",
            (await import.DryAsync(import.Save(text.Replace("aproved", "approved")))).Refused("line 3").Output);
    }

    [Fact]
    public async Task A_broken_JSON_line_stops_no_other_and_is_saved()
    {
        var saved = import.NewPath("jsonl");
        var file = import.Save($"{Samples.Entitlement().ToJsonString()}\n{{\"code\": \n{Samples.Entitlement().ToJsonString()}", "jsonl");

        Assert.StartsWith("new 2,", (await import.RunAsync(file, options: ["--refused", saved])).Refused("line 2: The JSON is malformed").Output);
        Assert.Equal(["{\"code\":"], await File.ReadAllLinesAsync(saved, TestContext.Current.CancellationToken));
        (await import.RunAsync(saved, options: ["--refused", saved])).Refused("must not be the file");
    }

    [Fact]
    public async Task A_batch_answers_for_each_row_and_keeps_the_order_of_a_key()
    {
        var record = Samples.Entitlement();
        JsonNode[] rows = [7, .. Enumerable.Range(1, 20).Select(amount => record.With("initial_amount", amount)), record.With("state", "nonsense")];

        var results = (await BatchAsync(new() { ["records"] = new JsonArray(rows) })).Ok()["results"].AsArray();

        Assert.Equal([null, "new", .. Enumerable.Repeat("changed", 19), null], results.Select(row => (string)row["result"]));
        Assert.Equal("state", (string)results[^1]["refused"]["errors"][0]["field"]);
        Assert.False((bool)(await Issuer.PostRecordAsync(record.With("initial_amount", 20))).Ok()["changed"]);
    }

    [Theory]
    [InlineData("mode", "rehearsal", 1)]
    [InlineData("dryRun", "true", 1)]
    [InlineData("mode", "store", PostBatch.MaxRecords + 1)]
    public async Task A_batch_that_is_misspelt_or_too_long_stores_nothing(string member, string value, int rows)
    {
        var before = await Issuer.EventCountAsync();

        var reply = await BatchAsync(new() { [member] = value, ["records"] = new JsonArray([.. Enumerable.Range(0, rows).Select(_ => Samples.Entitlement())]) });

        Assert.Equal((400, before), (reply.Status, await Issuer.EventCountAsync()));
    }

    private Task<Reply> BatchAsync(JsonObject body) => Issuer.SendAsync("POST", "/api/v1/records/spp.entitlement/batch", body.ToJsonString(), bearer: TestIssuer.AdminKey);

    private string Csv(params string[] rows) => import.Save(string.Join('\n', [Header, .. rows]));

    private string Lines(params JsonObject[] records) => import.Save(string.Join('\n', records.Select(record => record.ToJsonString())), "jsonl");
}
