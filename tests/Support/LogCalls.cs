using Issuant.Formats.Merkle;

namespace Issuant.Tests.Support;

internal static class LogCalls
{
    public static async Task<VerifierKey> LogKeyAsync(this TestIssuer issuer) => VerifierKey.Parse((await issuer.GetAsync("/audit/key")).Text.Trim());

    public static async Task<Checkpoint> CheckpointAsync(this TestIssuer issuer) => Checkpoint.Open((await issuer.GetAsync("/audit/checkpoint")).Text, await issuer.LogKeyAsync());

    public static async Task<Checkpoint> SettledCheckpointAsync(this TestIssuer issuer)
    {
        var events = await issuer.EventCountAsync();
        await Eventually.TrueAsync(async () => (await issuer.CheckpointAsync()).Size >= events);
        return await issuer.CheckpointAsync();
    }

    public static async Task<string[]> ExportLinesAsync(this TestIssuer issuer)
    {
        var reply = await issuer.SendAsync("GET", "/audit/export", bearer: TestIssuer.AdminKey);
        Assert.True(reply.Status == 200, reply.Text);
        return reply.Text.Split('\n')[..^1];
    }

    /// <summary>As a superuser can: with every trigger off.</summary>
    public static Task TamperAsync(this TestIssuer issuer, string sql) => issuer.ScalarAsync<object>($"set session_replication_role = replica; {sql}");
}
