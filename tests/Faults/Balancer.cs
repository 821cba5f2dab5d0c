using System.Collections.Concurrent;
using System.Net;

namespace Issuant.Tests.Faults;

/// <summary>Sends each request to the next node, as a proxy would. A 503 becomes an exception, like a lost connection.</summary>
internal sealed class Balancer() : DelegatingHandler(new SocketsHttpHandler { UseProxy = false })
{
    private int _turn;

    public string[] Nodes { get; set; } = [];

    /// <summary>Answers that no fault excuses.</summary>
    public ConcurrentQueue<string> Wrong { get; } = new();

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var nodes = Nodes;
        request.RequestUri = new(new(nodes[Interlocked.Increment(ref _turn) % nodes.Length]), request.RequestUri.PathAndQuery);
        var response = await base.SendAsync(request, cancellationToken);
        if ((int)response.StatusCode < 500)
            return response;

        using (response)
        {
            if (response is not { StatusCode: HttpStatusCode.ServiceUnavailable, Headers.RetryAfter: not null })
                Wrong.Enqueue($"{response.StatusCode} from {request.RequestUri}");
            throw new HttpRequestException(null, null, response.StatusCode);
        }
    }
}
