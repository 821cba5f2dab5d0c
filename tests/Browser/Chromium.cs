using System.Text.Json.Nodes;

namespace Issuant.Tests.Browser;

/// <summary>Runs a scenario of this folder in a real browser. browser.mjs says what a scenario can do.</summary>
internal static class Chromium
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    /// <param name="answer">Answers the scenario's <c>ask(name, value)</c>.</param>
    /// <returns>What the scenario returns.</returns>
    public static async Task<JsonNode> RunAsync(string script, object options, Func<string, JsonNode, Task<object>> answer = null)
    {
        var executablePath = Find();
        await using var scenario = new NodeScript(script);
        var said = await scenario.ExchangeAsync(new { executablePath, options });
        while ((string)said["ask"] is { } question)
            said = await scenario.ExchangeAsync(await answer(question, said["value"]));
        return said["result"];
    }

    private static string Find() =>
        Environment.GetEnvironmentVariable("CHROMIUM") is { Length: > 0 } chosen ? chosen
        : Names.SelectMany(name => Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists)
        ?? throw new InvalidOperationException("Chromium is not on PATH. ./test installs it, or set CHROMIUM to a browser's path.");
}
