using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Issuant.Tests.Connectors;

/// <summary>What a registry's staff do, as its administrator. All the people are fictional.</summary>
internal sealed class OdooDatabase(string name)
{
    public const string Cash = "spp.entitlement";
    public const string InKind = "spp.entitlement.inkind";
    public const string Membership = "spp.program.membership";
    public const string Partner = "res.partner";

    private const int Administrator = 2;
    private static readonly string NextYear = $"{DateTime.UtcNow.AddYears(1):yyyy-MM-dd}";

    public string Name => name;

    public async Task<JsonNode> CallAsync(string model, string method, params object[] arguments)
    {
        object[] args = [name, Administrator, "admin", model, method, arguments];
        var call = new { @params = new { service = "object", method = "execute_kw", args } };
        using var content = new StringContent(JsonSerializer.Serialize(call), null, "application/json");
        using var response = await RealOdoo.Http.PostAsync($"{RealOdoo.Url}/jsonrpc", content);
        var answer = await response.Content.ReadFromJsonAsync<JsonNode>();
        Assert.True(answer["error"] is null, $"{answer["error"]?["data"]?["debug"]}");
        return answer["result"];
    }

    public async Task<int> CreateAsync(string model, object values) => (int)await CallAsync(model, "create", values);

    /// <summary>In one transaction, so that they share one write_date.</summary>
    public async Task<int[]> CreateManyAsync(string model, IEnumerable<object> rows) =>
        [.. (await CallAsync(model, "create", [rows.ToArray()])).AsArray().Select(id => (int)id)];

    public Task WriteAsync(string model, int id, object values) => WriteAsync(model, [id], values);

    public Task WriteAsync(string model, int[] ids, object values) => CallAsync(model, "write", ids, values);

    public Task DeleteAsync(string model, params int[] ids) => CallAsync(model, "unlink", ids);

    public async Task<int> IdOfAsync(string model, string field, string value) =>
        (int)(await CallAsync(model, "search", [new[] { new[] { field, "=", value } }]))[0];

    public Task SqlAsync(string sql) => RealOdoo.SqlAsync(name, sql);

    public async Task<(int Program, int Cycle)> CycleAsync(string program = "Family Cash Support", string cycle = "Cycle 1")
    {
        var currency = await IdOfAsync("res.currency", "name", "USD");
        var programId = await CreateAsync("spp.program", new { name = program, currency_id = currency });
        return (programId, await CreateAsync("spp.cycle", new { name = cycle, program_id = programId }));
    }

    public async Task<int> PersonAsync(string fullName, params string[] phones)
    {
        var person = await CreateAsync(Partner, new { name = fullName, is_registrant = true });
        foreach (var phone in phones)
            await CreateAsync("spp.phone.number", new { partner_id = person, phone_no = phone, phone_sanitized = phone });

        return person;
    }

    public static object Entitlement(string code, int person, int cycle, string state = "approved", double amount = 120.5) =>
        new { code, state, partner_id = person, cycle_id = cycle, initial_amount = amount, valid_until = NextYear };

    public Task<int> EntitleAsync(string code, int person, int cycle, string state = "approved", double amount = 120.5) =>
        CreateAsync(Cash, Entitlement(code, person, cycle, state, amount));

    public Task<int[]> EntitleManyAsync(string prefix, int count, int person, int cycle) =>
        CreateManyAsync(Cash, Enumerable.Range(0, count).Select(number => Entitlement($"{prefix}-{number}", person, cycle)));

    public Task<int> PayAsync(int entitlement, string status = "paid") =>
        CreateAsync("spp.payment", new { entitlement_id = entitlement, status });

    public Task DisableAsync(int person, bool disabled = true) =>
        WriteAsync(Partner, person, new { disabled = disabled ? (object)"2026-01-05 08:00:00" : false });

    /// <summary>A rule for everybody but the administrator, as an area's or a company's is.</summary>
    public async Task<int> HideAsync(string model, string visibleWhen) => await CreateAsync("ir.rule", new
    {
        name = "A rule of a test",
        model_id = await IdOfAsync("ir.model", "model", model),
        domain_force = $"[] if user.id == {Administrator} else {visibleWhen}",
    });

    /// <summary>Gives or takes the read-only account's right to a model of the stand-in.</summary>
    public async Task LetReadAsync(string model, bool may)
    {
        var right = await CallAsync("ir.model.access", "search", [new[] { new[] { "model_id.model", "=", model }, ["name", "=", "read"] }]);
        await WriteAsync("ir.model.access", (int)right[0], new { perm_read = may });
    }
}
