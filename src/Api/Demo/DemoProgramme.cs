using System.Text.Json.Nodes;

namespace Issuant.Api.Demo;

/// <summary>A month in the life of a fictional programme, lived through the service's own routes.</summary>
internal sealed class DemoProgramme(HttpClient http, string adminKey, DemoClock clock)
{
    public const int Days = 30;
    public const int FirstId = 101;

    private static readonly string[] GivenNames = ["Amina", "Joseph", "Luz", "Omar", "Grace", "Ravi", "Fatou", "Mateo", "Mei", "Samuel", "Nadia"];
    private static readonly string[] FamilyNames = ["Example", "Sample", "Specimen", "Fictional", "Placeholder"];
    private static readonly string[] Languages = ["en_US", "fr_FR", "es_ES", "ar_001"];
    private static readonly int[] NewcomersByDay = [3, 5, 8, 6, 4, 1, 0, 4, 7, 9, 6];

    private readonly DemoWallet _wallet = new(http, clock);
    private readonly List<(int Day, Func<Task> Act)> _agenda = [];

    /// <summary>Moves the clock from <see cref="Days"/> days ago to now.</summary>
    public async Task LiveAsync()
    {
        var (registry, desk) = (new DemoRegistry(http, await CreateKeyAsync("Social registry", "REGISTRY")), await CreateKeyAsync("District office", "OPERATOR"));
        for (int day = 1, id = FirstId; day <= Days; day++)
        {
            clock.Behind = TimeSpan.FromDays(Days - day);
            for (var left = NewcomersByDay[day % NewcomersByDay.Length]; left > 0; left--)
                await EnrolAsync(id++, day, registry, desk);
            foreach (var (_, act) in _agenda.FindAll(due => due.Day == day))
                await act();
        }
    }

    public async Task<string> CreateKeyAsync(string name, string role) =>
        $"{(await GraphQLAsync($$"""mutation { createApiKey(input: {name: "{{name}}", role: {{role}}}) { key } }""", adminKey))["key"]}";

    public async Task<string> PortalLinkAsync() =>
        $"{(await http.PostForJsonAsync("/api/v1/portal-links", JsonContent.Create(new { subjectId = $"{FirstId}" }), adminKey))["url"]}";

    private async Task EnrolAsync(int id, int day, DemoRegistry registry, string desk)
    {
        var record = DemoRegistry.Entitlement(id, $"{GivenNames[id % GivenNames.Length]} {FamilyNames[id % FamilyNames.Length]}", 500 + (25 * (id % 40)));
        var person = record["partner_id"]!;
        (person["email"], person["lang"], record["state"]) = ($"person{id}@example.org", Languages[(id - FirstId) % Languages.Length], id % 25 == 0 ? "draft" : "approved");
        await registry.PostAsync(
            new() { ["id"] = id, ["state"] = "enrolled", ["enrollment_date"] = "2026-01-15 10:00:00", ["program_id"] = record["program_id"]!.DeepClone(), ["partner_id"] = person.DeepClone() },
            "spp.program.membership");
        if (await registry.PostAsync(record) is not { } link || id % 6 == 0)
            return;

        _agenda.Add((day + (id % 3), () => _wallet.CollectAsync(link)));
        if (id % 4 == 0)
        {
            record["state"] = id % 5 == 0 ? "cancelled" : "rdpd2ben";
            _agenda.Add((day + 5, () => registry.PostAsync(record)));
        }
        else if (id % 13 == 0)
        {
            _agenda.Add((day + 3, () => id % 2 == 0 ? OrderAsync("revoke", id, "Enrolled twice.", desk) : OrderAsync("suspend", id, "A home visit is due.", desk)));
        }
    }

    private async Task OrderAsync(string order, int id, string reason, string desk)
    {
        var held = (await GraphQLAsync($$"""{ credentials(subjectId: "{{id}}") { nodes { id } } }""", desk))["nodes"]![0]!["id"];
        await GraphQLAsync($$"""mutation { {{order}}Credential(input: {credentialId: "{{held}}", reason: "{{reason}}"}) { credential { id } } }""", desk);
    }

    private async Task<JsonNode> GraphQLAsync(string query, string key) =>
        (await http.PostForJsonAsync("/graphql", JsonContent.Create(new { query }), key))["data"]!.AsObject().Single().Value!;
}
