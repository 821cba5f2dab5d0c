using System.Net;
using System.Net.Sockets;
using System.Text;
using Issuant.Tests.Support;

namespace Issuant.Tests.Limits;

/// <summary>A POST to an issuer on a socket, whose answer can come before its body has ended.</summary>
internal sealed class RawPost : IDisposable
{
    private readonly TcpClient _client = new();
    private readonly NetworkStream _stream;

    /// <param name="framing">A Content-Length or Transfer-Encoding header.</param>
    public RawPost(TestIssuer issuer, string path, string type, string framing, string bearer = TestIssuer.AdminKey)
    {
        _client.Connect(IPAddress.Loopback, new Uri(issuer.BaseUrl).Port);
        _stream = _client.GetStream();
        _stream.Write(Encoding.ASCII.GetBytes($"POST {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {bearer}\r\nContent-Type: {type}\r\n{framing}\r\n\r\n"));
        Status = ReadStatusAsync();
    }

    public Task<int> Status { get; }

    public async Task SendAsync(string text)
    {
        try
        {
            await _stream.WriteAsync(Encoding.ASCII.GetBytes(text));
        }
        catch (IOException)
        {
            // The server has answered and hung up.
        }
    }

    public void Dispose() => _client.Dispose();

    private async Task<int> ReadStatusAsync()
    {
        var line = new byte["HTTP/1.1 200".Length];
        await _stream.ReadExactlyAsync(line);
        return int.Parse(line.AsSpan(^3), provider: null);
    }
}
