using System.Text.Json.Nodes;

namespace Issuant.Tests.Support;

internal static class BatchCalls
{
    public static async Task<JsonNode> PlanAsync(this TestIssuer issuer, object input) =>
        await issuer.SettledAsync((await issuer.MutateAsync("planBatch", input, "batch { id }")).Accepted()["batch"]);

    public static async Task<JsonNode> RunAsync(this TestIssuer issuer, JsonNode batch, string key = TestIssuer.AdminKey) =>
        await issuer.SettledAsync((await issuer.MutateAsync("runBatch", new { id = (string)batch["id"], reason = "Paid twice." }, "batch { id }", key)).Accepted()["batch"]);

    public static Task<JsonNode> BatchAsync(this TestIssuer issuer, JsonNode batch) =>
        issuer.GraphQLAsync("query($id: ID!) { batch(id: $id) { id state matched done startedBy } }", new { id = (string)batch["id"] });

    public static async Task<JsonNode> SettledAsync(this TestIssuer issuer, JsonNode batch)
    {
        await Eventually.TrueAsync(async () => (string)(batch = await issuer.BatchAsync(batch))["state"] is not ("COUNTING" or "RUNNING"));
        return batch;
    }
}
