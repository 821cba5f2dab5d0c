using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Issuant.Tests.Support;

namespace Issuant.Tests.Outside;

/// <summary>A wallet and a verifier built on other people's libraries. Each script's first lines list its options.</summary>
internal static class OutsideTools
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    public static Task<JsonObject> WalletAsync(object options) => RunAsync("wallet.mjs", options);

    public static Task<JsonObject> VerifyAsync(object options) => RunAsync("verifier.mjs", options);

    public static Task<JsonObject> PresentAsync(object options) => RunAsync("presenter.mjs", options);

    public static Task<JsonObject> WebhookAsync(object options) => RunAsync("webhook.mjs", options);

    public static Task<JsonObject> JourneyAsync(object options) => RunAsync("journey.mjs", options);

    public static Task<JsonObject> W3cAsync(object options) => RunAsync("w3c.mjs", options);

    private static async Task<JsonObject> RunAsync(string script, object options)
    {
        var folder = Path.Combine(Repository.Root, "tests", "Outside");
        if (!Directory.Exists(Path.Combine(folder, "node_modules")))
            throw new InvalidOperationException("The npm packages of tests/Outside are missing. ./test installs them.");

        using var node = Process.Start(new ProcessStartInfo("node", [Path.Combine(folder, script), JsonSerializer.Serialize(options, Json)])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        var output = node.StandardOutput.ReadToEndAsync();
        var errors = await node.StandardError.ReadToEndAsync();
        await node.WaitForExitAsync();
        return node.ExitCode == 0 ? JsonNode.Parse(await output).AsObject() : throw new InvalidOperationException($"{script}: {errors}");
    }
}
