using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Tests.Support;

namespace Issuant.Tests.Browser;

/// <summary>A script of this folder, spoken to in JSON lines.</summary>
internal sealed class NodeScript : IAsyncDisposable
{
    private readonly string _name;
    private readonly Process _node;
    private readonly Task<string> _errors;

    public NodeScript(string name)
    {
        var folder = Path.Combine(Repository.Root, "tests", "Browser");
        if (!Directory.Exists(Path.Combine(folder, "node_modules")))
            throw new InvalidOperationException("The npm packages of tests/Browser are missing. ./test installs them.");

        _name = name;
        _node = Process.Start(new ProcessStartInfo("node", [Path.Combine(folder, name)]) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true });
        _errors = _node.StandardError.ReadToEndAsync();
    }

    /// <summary>Sends one line, and gives the script's next.</summary>
    public async Task<JsonNode> ExchangeAsync(object message)
    {
        await _node.StandardInput.WriteLineAsync(JsonSerializer.Serialize(message, JsonSerializerOptions.Web));
        return JsonNode.Parse(await _node.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException($"{_name}: {await _errors}"));
    }

    public async ValueTask DisposeAsync()
    {
        _node.StandardInput.Close();
        await _node.WaitForExitAsync();
        _node.Dispose();
    }
}
