using System.Text.Json;
using Issuant.Tests.Support;
using Issuant.Tests.Types;

namespace Issuant.Tests.Limits;

/// <summary>The limits of definitions. Those of jq, GraphQL, imports and offers are tested with their features.</summary>
public sealed class CountTests
{
    private static readonly Dictionary<string, object> Types = new()
    {
        ["20 types"] = $"<odoo>{string.Concat(Many(21, i => $"<record model='spp.credential.type'><field name='code'>T{i}</field><field name='source_model'>m</field></record>"))}</odoo>",
        ["at most 50"] = Definitions.NewType(new { checks = Many(51, _ => new { condition = "true", message = "m" }) }),
        ["at most 30"] = Definitions.NewType(new { display = Many(31, i => new { locale = $"en-x{i}", name = "n" }) }),
        ["at most 64"] = Definitions.NewType(new { code = new string('a', 65) }),
        ["at most 256"] = Definitions.NewType(new { alwaysDisclosed = Many(1, _ => new string('a', 257)) }),
        ["at most 200"] = Definitions.NewType(new { display = Many(1, _ => new { locale = "en", name = new string('a', 201) }) }),
        ["at most 500"] = Definitions.NewType(new { checks = Many(1, _ => new { condition = "true", message = new string('a', 501) }) }),
        ["at most 1000"] = Definitions.NewType(new { display = Many(1, _ => new { locale = "en", name = "n", description = new string('a', 1001) }) }),
        ["at most 32768"] = Definitions.NewType(new { display = Many(1, _ => new { locale = "en", name = "n", logoUri = $"https://issuer.example/{new string('a', 32_768)}" }) }),
    };

    private static readonly Dictionary<string, object> Fields = new()
    {
        ["at most 500"] = Many(501, i => new { path = $"f{i}" }),
        ["at most 30"] = Many(1, _ => new { path = "f", labels = Many(31, i => $"l{i}") }),
        ["1 to 500 options"] = Many(1, _ => new { path = "f", kind = "selection", options = Many(501, i => i).ToDictionary(i => $"k{i}", i => $"l{i}") }),
    };

    [Fact]
    public async Task A_definition_one_past_a_limit_is_told_the_limit()
    {
        var issuer = await TestCluster.SharedAsync();

        foreach (var (limit, source) in Types)
            Assert.Contains(limit, (await issuer.SendTypeAsync(source)).RefusalText());
        foreach (var (limit, fields) in Fields)
            Assert.Contains(limit, (await issuer.SendModelAsync(JsonSerializer.Serialize(new { name = "test.limits", fields }))).RefusalText());
        Assert.Contains("at most 100", (await issuer.MutateAsync("createApiKey", new { name = new string('a', 101), role = "AUDITOR" })).RefusalText());
    }

    private static T[] Many<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];
}
