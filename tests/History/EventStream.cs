using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Issuant.Tests.Support;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.TestHost;

namespace Issuant.Tests.History;

/// <summary>A GraphQL subscription, read as server-sent events.</summary>
internal sealed class EventStream(HttpClient client, HttpResponseMessage response, StreamReader lines) : IDisposable
{
    public static async Task<EventStream> OpenAsync(TestIssuer issuer, string query, string key = TestIssuer.AdminKey)
    {
        var client = issuer.Service<IServer>() is TestServer inMemory ? inMemory.CreateClient() : new HttpClient();
        using var request = new HttpRequestMessage(HttpMethod.Post, $"{issuer.BaseUrl}/graphql")
        {
            Content = JsonContent.Create(new { query }),
            Headers = { Accept = { new("text/event-stream") }, Authorization = key is null ? null : new("Bearer", key) },
        };
        var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        return new(client, response, new(await response.Content.ReadAsStreamAsync()));
    }

    /// <summary>The first message, or the refusal.</summary>
    public static async Task<Reply> FirstAsync(TestIssuer issuer, string query, string key = TestIssuer.AdminKey)
    {
        using var stream = await OpenAsync(issuer, query, key);
        return new(stream.Status, new Dictionary<string, string>(), (await stream.NextAsync())?.ToJsonString());
    }

    private int Status => (int)response.StatusCode;

    /// <summary>Null at the end. The limit only stops a hang.</summary>
    public async Task<JsonNode> NextAsync()
    {
        using var hang = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while (await lines.ReadLineAsync(hang.Token) is { } line)
        {
            if (line.StartsWith("data: {", StringComparison.Ordinal))
                return JsonNode.Parse(line["data: ".Length..]);
        }

        return null;
    }

    public async Task<long[]> SequencesAsync(int count)
    {
        var sequences = new long[count];
        for (var i = 0; i < count; i++)
            sequences[i] = (long)(await NextAsync())["data"]["events"]["sequence"];
        return sequences;
    }

    public void Dispose()
    {
        lines.Dispose();
        response.Dispose();
        client.Dispose();
    }
}
