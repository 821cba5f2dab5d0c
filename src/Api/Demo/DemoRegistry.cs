using System.Globalization;
using System.Text.Json.Nodes;

namespace Issuant.Api.Demo;

internal sealed class DemoRegistry(HttpClient http, string key)
{
    public static JsonObject Entitlement(int personId, string name, double amount) => new()
    {
        ["code"] = $"ENT-{personId:D4}",
        ["state"] = "approved",
        ["initial_amount"] = amount,
        ["currency_id"] = new JsonObject { ["name"] = "PHP" },
        ["program_id"] = new JsonObject { ["id"] = 7, ["name"] = "Cash Transfer" },
        ["valid_until"] = DateTime.UtcNow.AddDays(90).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        ["partner_id"] = new JsonObject { ["id"] = personId, ["name"] = name },
    };

    /// <summary>Gives the link of the record's open offer, if it has one.</summary>
    public async Task<string?> PostAsync(JsonObject record, string model = "spp.entitlement") =>
        (await http.PostForJsonAsync($"/api/v1/records/{model}", JsonContent.Create(record), key))["offers"]!.AsArray().FirstOrDefault()?["uri"]?.ToString();
}

internal static class DemoHttp
{
    public static async Task<JsonObject> GetJsonAsync(this HttpClient http, string url) => (await http.GetFromJsonAsync<JsonObject>(url))!;

    public static async Task<JsonObject> PostForJsonAsync(this HttpClient http, string url, HttpContent? body = null, string? bearer = null)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, url) { Content = body, Headers = { Authorization = bearer is null ? null : new("Bearer", bearer) } };
        using var response = await http.SendAsync(request);
        return (await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonObject>())!;
    }
}
