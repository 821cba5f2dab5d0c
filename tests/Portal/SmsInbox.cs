using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Issuant.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;

namespace Issuant.Tests.Portal;

/// <summary>An SMS gateway that keeps what it is given.</summary>
internal sealed partial class SmsInbox : IAsyncDisposable
{
    private readonly ConcurrentQueue<(string To, string Text)> _messages = new();
    private WebApplication _server;

    public Dictionary<string, string> Settings => new()
    {
        ["Issuant:SmsGateway:Url"] = $"{_server.Urls.Single()}/?to={{to}}&text={{text}}",
        ["Issuant:SmsGateway:PerSecond"] = "10000",
    };

    public static async Task<SmsInbox> StartAsync()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        var inbox = new SmsInbox { _server = builder.Build() };
        inbox._server.Urls.Add("http://127.0.0.1:0");
        inbox._server.MapGet("/", (string to, string text) => inbox._messages.Enqueue((to, text)));
        await inbox._server.StartAsync();
        return inbox;
    }

    public string[] To(string mobile) => [.. _messages.Where(message => message.To == mobile).Select(message => message.Text)];

    public string[] Codes(string mobile) => [.. To(mobile).Where(text => !text.Contains("/o/")).Select(text => SixDigits().Match(text).Value)];

    /// <param name="number">From 1.</param>
    public async Task<string> CodeAsync(string mobile, int number = 1)
    {
        await Eventually.TrueAsync(() => Task.FromResult(Codes(mobile).Length >= number));
        return Codes(mobile)[number - 1];
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    [GeneratedRegex("[0-9]{6}")]
    private static partial Regex SixDigits();
}
