using System.Text.Json.Nodes;
using Issuant.Formats;

namespace Issuant.Api.Demo;

internal sealed class DemoShop(HttpClient http, string key)
{
    public async Task<(JsonObject Claims, string Status)> CheckAsync(string presentation)
    {
        var answer = await http.PostForJsonAsync("/api/v1/verify", JsonContent.Create(new { presentation }), key);
        return (answer["claims"] as JsonObject ?? [], answer.Text("error") ?? "valid");
    }
}
