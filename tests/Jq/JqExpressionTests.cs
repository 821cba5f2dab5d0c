using System.Text;
using System.Text.Json.Nodes;
using Issuant.Application.Jq;
using Issuant.Formats;
using Issuant.Tests.Support;

namespace Issuant.Tests.Jq;

public sealed class JqExpressionTests : IAsyncDisposable
{
    private readonly JqRunner jq = new();

    private static CancellationToken Ct => TestContext.Current.CancellationToken;

    public ValueTask DisposeAsync() => jq.DisposeAsync();

    [Fact]
    public async Task The_guides_mapping_runs_unchanged()
    {
        var guide = await File.ReadAllTextAsync(Repository.SharedFile("guide.txt"), Ct);
        var mapping = guide.Split("'claim_mapping_jq': '''")[1].Split("'''")[0];
        var record = JsonNode.Parse(await File.ReadAllTextAsync(Repository.SharedFile("samples/assessment.json"), Ct));

        Assert.Null(await jq.CheckAsync(mapping, Ct));
        Assert.Equal(
            ["""{"assessmentId":"VA-2026-0001","date":"2026-03-04","score":0.85,"category":"high-risk","location":{"region":"North","coordinates":{"lat":16.4,"lon":120.6}}}"""],
            await Run(record.ToJsonString(), mapping));
    }

    [Fact]
    public async Task An_expression_that_fails_leaves_the_others_alone() => await AssertOutcomes(
        (".a", "1"),
        (".absent", "null"),
        ("false", "false"),
        ("\"!\\t\\n\"", "\"!\\t\\n\""),
        ("error(\"no\\tway\")", "error: no\tway"),
        ("error({code: 7})", "error: {\"code\":7}"),
        ("error(null)", "error: null"),
        ("[1, (null | error)]", "error: null"),
        ("empty", "error: the expression gave no value"),
        ("1, 2", "error: the expression gave more than one value"),
        ("range(1e12)", "error: the expression gave more than one value"),
        ("reduce range(300) as $i (1; [.])", "error: the expression gave a value that is nested more than 32 levels deep, or is not valid JSON"),
        ("def limit(n; f): 3; def tojson: 4; def _outcome(f): 5; .a", "1"),
        ("first(.a, 2) # a ) comment \\\r\n+ 1", "2"),
        ("\"$(exit) `exit` '$HOME' \\(\"#)\")\"", "\"$(exit) `exit` '$HOME' #)\""));

    [Fact]
    public async Task An_expression_sees_only_its_record()
    {
        string[] refused =
        [
            "input", "inputs", "_input", "input_filename", "input_line_number", "halt", "halt_error", "halt_error(1)",
            "modulemeta", "get_search_list", "get_jq_origin", "get_prog_origin",
        ];

        Assert.All(await Run("{}", refused), outcome => Assert.Contains("is not available", outcome, StringComparison.Ordinal));
        await AssertOutcomes(("$ENV", "{}"), ("{$ENV}", "{\"ENV\":{}}"), ("env", "{}"), (".a | debug | debug(2) | stderr", "1"));
    }

    [Fact]
    public async Task Strftime_takes_iso_and_odoo_times_and_refuses_impossible_ones()
    {
        (string Input, string Utc)[] good =
        [
            ("\"2026-01-15\"", "2026-01-15 00:00:00"),
            ("\"2026-01-15 10:00:00\"", "2026-01-15 10:00:00"),
            ("\"2026-08-09T10:08\"", "2026-08-09 10:08:00"),
            ("\"2026-01-15T10:00:59.999Z\"", "2026-01-15 10:00:59"),
            ("\"2026-01-15T01:00:00+05:30\"", "2026-01-14 19:30:00"),
            ("\"2026-12-31T23:00:00.5-0330\"", "2027-01-01 02:30:00"),
            ("\"1948-02-29\"", "1948-02-29 00:00:00"),
            ("86400", "1970-01-02 00:00:00"),
            ("[2026,0,15,1,2,3,0,0]", "2026-01-15 01:02:03"),
        ];
        string[] bad = ["2026-02-30", "2026-13-01", "2026-01-15T24:00:00", "2026-01-15T10:00:00+25:00", "15/01/2026", "2026-01-15\\n", ""];
        const string Format = "strftime(\"%Y-%m-%d %H:%M:%S\")";

        foreach (var (input, utc) in good)
            Assert.Equal([$"\"{utc}\""], await Run(input, Format));
        foreach (var input in bad)
            Assert.Equal([$"error: strftime cannot read \"{input}\" as an ISO date or datetime"], await Run($"\"{input}\"", Format));
        Assert.Equal(["null"], await Run("null", Format));
    }

    [Fact]
    public async Task Text_of_any_script_and_length_comes_back_unchanged()
    {
        var program = new JqProgram([".name"]);
        foreach (var padding in Enumerable.Range(4050, 50).Append(200_000))
        {
            var name = new string('x', padding) + "مريم សុខា 👩🏽‍🌾 \"O'Neil\"\t\\\n\0";
            var results = await jq.RunAsync(program, JsonText.ToUtf8(new JsonObject { ["name"] = name }), Ct);
            Assert.Equal(name, (string)Assert.Single(results).Value);
        }
    }

    [Theory]
    [InlineData("{} {}")]
    [InlineData("{\n}")]
    [InlineData("{")]
    [InlineData("")]
    [InlineData("\"\\ud800\"")]
    public async Task A_record_that_is_not_one_line_of_json_is_refused(string record) =>
        await Assert.ThrowsAsync<FormatException>(() => Run(record, "."));

    [Theory]
    [InlineData(".a | | 3", "line 1, column 6: syntax error, unexpected '|'")]
    [InlineData("# é\r\n{\r\n  \"سم\": nope(1)\r\n}", "line 3, column 9: nope/1 is not defined")]
    [InlineData(".a |\n$b", "line 2, column 1: $b is not defined")]
    [InlineData(".a +\n", "line 1, column 5: syntax error, the expression ends too early")]
    [InlineData("1; 2", "line 1, column 2: syntax error, unexpected ';'")]
    [InlineData("1)), _outcome((2", "line 1, column 2: this ) has no opening bracket")]
    [InlineData("[\n(1]", "line 2, column 3: this ] has no opening bracket")]
    [InlineData("{a: 1", "line 1, column 1: this { is never closed")]
    [InlineData("\"a\\\"", "line 1, column 1: this \" is never closed")]
    [InlineData("\"\\(1", "line 1, column 3: this ( is never closed")]
    [InlineData(".a # note", "line 1, column 4: a comment must end with a line break")]
    [InlineData("import \"a\" as a; .", "line 1, column 1: import, include and module are not available")]
    [InlineData("# first\n include \"a\"; .", "line 2, column 2: import, include and module are not available")]
    [InlineData(". | include \"a\"; .", "line 1, column 5: syntax error, unexpected include")]
    [InlineData("\"\0\"", "line 1, column 2: a NUL character is not allowed")]
    [InlineData(" # nothing\n", "the expression is empty")]
    public async Task A_bad_expression_is_refused_with_its_position(string expression, string error) =>
        Assert.StartsWith(error, await jq.CheckAsync(expression, Ct), StringComparison.Ordinal);

    [Theory]
    [InlineData(".import, {module: \"include ) #\"}")]
    [InlineData("last(repeat(1))")]
    [InlineData("-1")]
    public async Task A_good_expression_passes_without_being_run(string expression) => Assert.Null(await jq.CheckAsync(expression, Ct));

    [Fact]
    public async Task Expressions_are_limited_in_length_alone_and_together()
    {
        var longest = $"\"{new string('x', JqSource.MaxBytes - 2)}\"";

        Assert.Equal(Enumerable.Repeat(longest, 7), await Run("{}", [.. Enumerable.Repeat(longest, 7)]));
        Assert.Equal("the expression is longer than 16 KB", await jq.CheckAsync($"{longest} ", Ct));
        Assert.Throws<FormatException>(() => new JqProgram([.. Enumerable.Repeat(longest, 8)]));
    }

    private async Task AssertOutcomes(params (string Expression, string Outcome)[] cases) =>
        Assert.Equal(cases.Select(c => c.Outcome), await Run("""{"a":1}""", [.. cases.Select(c => c.Expression)]));

    private async Task<string[]> Run(string record, params string[] expressions)
    {
        var results = await jq.RunAsync(new(expressions), Encoding.UTF8.GetBytes(record), Ct);
        return [.. results.Select(result => result switch
        {
            { Error: { } error } => $"error: {error}",
            { Value: { } value } => Encoding.UTF8.GetString(JsonText.ToUtf8(value)),
            _ => "null",
        })];
    }
}
