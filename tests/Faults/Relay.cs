using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Issuant.Tests.Faults;

/// <summary>A network between two of the test's own servers, which the test can cut or silence.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<Socket, bool> _open = new();
    private int _swallowed;

    public Relay(EndPoint server)
    {
        _listener.Start();
        _ = AcceptAsync(server);
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    /// <summary>Takes connections and bytes, and passes nothing on.</summary>
    public bool IsSilent { get; set; }

    /// <summary>Closes each new connection at once.</summary>
    public bool Refuses { get; set; }

    public bool HasSwallowed => _swallowed > 0;

    public void Cut()
    {
        foreach (var socket in _open.Keys)
            socket.Close(0);
    }

    public void Dispose()
    {
        _listener.Dispose();
        Cut();
    }

    private async Task AcceptAsync(EndPoint server)
    {
        while (true)
            _ = JoinAsync(await _listener.AcceptSocketAsync(), server);
    }

    private async Task JoinAsync(Socket near, EndPoint server)
    {
        using var far = new Socket(server.AddressFamily, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            (_open[near], near.NoDelay) = (true, true);
            if (Refuses)
                return;
            await far.ConnectAsync(server);
            await Task.WhenAny(PassAsync(near, far), PassAsync(far, near));
        }
        finally
        {
            _open.TryRemove(near, out _);
            near.Dispose();
        }
    }

    private async Task PassAsync(Socket from, Socket to)
    {
        var (buffer, hasLostBytes) = (new byte[32 * 1024], false);
        while (await from.ReceiveAsync(buffer) is > 0 and var count)
        {
            // TCP never delivers what follows a hole.
            hasLostBytes |= IsSilent;
            if (hasLostBytes)
                Interlocked.Increment(ref _swallowed);
            else
                await to.SendAsync(buffer.AsMemory(0, count));
        }
    }
}
