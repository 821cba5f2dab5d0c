using System.Text.Json.Nodes;
using Issuant.Tests.Deliveries;
using Issuant.Tests.Support;

namespace Issuant.Tests.Connectors;

/// <summary>
/// Serves the rows that OpenSPP 17 and Odoo 19 really gave, and their real errors, by either protocol. Only the
/// search among those rows is made up, with the programme, the cycle and the kinds of field.
/// </summary>
internal sealed class RecordedOdoo
{
    public const string Key = "a-key-for-tests-only";

    private static readonly JsonArray Rpc = Load("openspp17-jsonrpc.json");
    private static readonly JsonArray Json2 = Load("odoo19-json2.json");

    private static readonly Dictionary<string, string> Links = new()
    {
        ["partner_id"] = "res.partner",
        ["program_id"] = "g2p.program",
        ["cycle_id"] = "g2p.cycle",
        ["currency_id"] = "res.currency",
        ["product_id"] = "product.product",
        ["uom_id"] = "uom.uom",
        ["state_id"] = "res.country.state",
        ["id_type"] = "g2p.id.type",
        ["reg_ids"] = "g2p.reg.id",
        ["phone_number_ids"] = "g2p.phone.number",
    };

    private readonly bool _is19;

    /// <param name="is19">Speaks JSON-2 alone, names its models spp.*, and has no mobile.</param>
    public RecordedOdoo(bool is19)
    {
        _is19 = is19;
        Add("g2p.entitlement", Recorded("entitlements; the last"));
        Add("g2p.entitlement.inkind", Recorded("in kind"), """{ "program_id": [1, "Family Cash Support"], "cycle_id": [1, "Cycle 1"], "valid_from": false }""");
        Add("g2p.program_membership", Recorded("memberships;"));
        Add("res.partner", Recorded("registrants:"), """{ "street": false, "city": false, "state_id": false }""");
        Add("g2p.reg.id", Recorded("ids"));
        Add("g2p.phone.number", Recorded("phones"));
        Add("g2p.program", JsonNode.Parse("""[{ "id": 1, "name": "Family Cash Support", "state": "active", "write_date": "2026-12-21 17:41:52" }]"""));
        Add("g2p.cycle", JsonNode.Parse("""[{ "id": 1, "name": "Cycle 1", "state": "approved", "write_date": "2026-12-21 17:41:52" }]"""));
        foreach (var person in Tables["res.partner"].Where(_ => is19))
            person.Remove("mobile");
    }

    public Dictionary<string, List<JsonObject>> Tables { get; } = [];

    /// <summary>Rows that a rule hides, by model.</summary>
    public HashSet<(string Model, int Id)> Hidden { get; } = [];

    public static string Sample(string name) => Path.Combine(Repository.Root, "tests", "Samples", "odoo", name);

    public static JsonNode PageFrom19() => Find(Json2, "a page")["response"].DeepClone();

    public string NameOf(string model) => !_is19 ? model : model switch
    {
        "g2p.program_membership" => "spp.program.membership",
        "g2p.reg.id" => "spp.registry.id",
        _ => model.Replace("g2p.", "spp."),
    };

    public void Add(string model, JsonNode rows, string unrecorded = "{}")
    {
        Tables.TryAdd(NameOf(model), []);
        foreach (var row in rows.AsArray().Select(row => row.DeepClone().AsObject()))
        {
            foreach (var (name, value) in JsonNode.Parse(unrecorded).AsObject())
                row[name] = value.DeepClone();
            Tables[NameOf(model)].Add(row);
        }
    }

    public Answer Answer(Call call)
    {
        if (call.Path.StartsWith("/json/2/", StringComparison.Ordinal) != _is19)
            return new(404);

        var path = call.Path.Split('/');
        if (_is19)
            return call.Header("Authorization") == $"bearer {Key}" && call.Header("X-Odoo-Database") is "registry" ? Execute(path[3], path[4], call.Json) : Error("a wrong key");

        var args = call.Json["params"]["args"];
        if ((string)call.Json["params"]["method"] is "authenticate")
            return (string)args[2] is Key ? Result(2) : Error("a wrong key at sign-in");

        var named = args[6].DeepClone();
        named[(string)args[4] is "read" ? "ids" : "domain"] = args[5].AsArray().FirstOrDefault()?.DeepClone();
        return (string)args[2] is Key ? Execute((string)args[3], (string)args[4], named) : Error("a wrong key in a call");
    }

    private Answer Execute(string model, string method, JsonNode arguments)
    {
        if (!Tables.TryGetValue(model, out var rows))
            return Error("an unknown model");
        if (method is "fields_get")
            return Result(new JsonObject(rows[0].Select(field => KeyValuePair.Create<string, JsonNode>(field.Key, Describe(field.Key)))));

        Assert.False((bool)arguments["context"]["active_test"]);
        string[] fields = ["id", .. arguments["fields"].AsArray().Select(field => (string)field)];
        if (fields.Any(field => !rows[0].ContainsKey(field)))
            return Error("an unknown field");

        bool IsHidden(JsonObject row) => Hidden.Contains((model, (int)row["id"]));
        var found = method is "read"
            ? rows.Where(row => arguments["ids"].AsArray().Any(id => JsonNode.DeepEquals(id, row["id"]))).ToArray()
            : [.. rows.Where(row => !IsHidden(row) && arguments["domain"].AsArray().All(term => Matches(row, term))).Take((int)arguments["limit"])];
        if (found.Any(IsHidden))
            return Error("a hidden row");

        return Result(new JsonArray([.. found.Select(row => new JsonObject(fields.Distinct().Select(field => KeyValuePair.Create(field, row[field]?.DeepClone()))))]));
    }

    private static bool Matches(JsonObject row, JsonNode term) => (string)term[1] switch
    {
        ">" => (int)row["id"] > (int)term[2],
        ">=" => string.CompareOrdinal((string)row["write_date"], (string)term[2]) >= 0,
        "in" when (string)term[0] is "id" => term[2].AsArray().Any(id => JsonNode.DeepEquals(id, row["id"])),

        // Reading too many again does no harm.
        _ => true,
    };

    private JsonObject Describe(string field) => new JsonObject
    {
        ["type"] = field switch
        {
            "reg_ids" or "phone_number_ids" => "one2many",
            "active" or "is_group" or "is_registrant" => "boolean",
            _ => Links.ContainsKey(field) ? "many2one" : "char",
        },
        ["relation"] = Links.TryGetValue(field, out var model) ? NameOf(model) : null,
    };

    private Answer Result(JsonNode result) => new(200, _is19 ? result : new JsonObject { ["jsonrpc"] = "2.0", ["id"] = 1, ["result"] = result });

    private Answer Error(string what)
    {
        var recorded = Find(_is19 ? Json2 : Rpc, what);
        return new((int)recorded["status"], recorded["response"]);
    }

    private static JsonNode Recorded(string what) => Find(Rpc, what)["response"]["result"];

    private static JsonNode Find(JsonArray recording, string what)
    {
        // A parsed node fills itself in on first use, which threads must not race for.
        lock (recording)
            return recording.First(entry => ((string)entry["what"]).StartsWith(what, StringComparison.Ordinal)).DeepClone();
    }

    private static JsonArray Load(string name) => JsonNode.Parse(File.ReadAllText(Sample(name))).AsArray();
}
