using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Tests.Support;

namespace Issuant.Tests.Deliveries;

/// <summary>npm's smtp-server. Its port is closed until it is started, which is an outage.</summary>
internal sealed class MailServer(string password = null) : IAsyncDisposable
{
    private readonly int _port = Ports.Free();
    private Process _node;

    public ConcurrentQueue<JsonNode> Received { get; } = new();

    public Dictionary<string, string> Settings => new()
    {
        ["Issuant:Smtp:Url"] = $"smtp://{(password is null ? "" : $"issuant:{Uri.EscapeDataString(password)}@")}127.0.0.1:{_port}",
        ["Issuant:Smtp:From"] = "Social Registry <credentials@example.org>",
    };

    public async Task<MailServer> StartAsync()
    {
        string[] arguments = [Path.Combine(Repository.Root, "tests", "Outside", "mail-server.mjs"), JsonSerializer.Serialize(new { port = _port, password })];
        _node = Process.Start(new ProcessStartInfo("node", arguments) { RedirectStandardInput = true, RedirectStandardOutput = true });
        Assert.Equal("ready", await _node.StandardOutput.ReadLineAsync());
        _ = Task.Run(async () =>
        {
            while (await _node.StandardOutput.ReadLineAsync() is { } line)
                Received.Enqueue(JsonNode.Parse(line));
        });
        return this;
    }

    public async Task<JsonNode> MailToAsync(string address)
    {
        JsonNode Find() => Received.FirstOrDefault(mail => (string)mail["recipients"][0] == address);

        await Eventually.TrueAsync(() => Task.FromResult(Find() is not null));
        return Find();
    }

    public async ValueTask DisposeAsync()
    {
        if (_node is null)
            return;
        _node.StandardInput.Close();
        await _node.WaitForExitAsync();
        _node.Dispose();
    }
}
