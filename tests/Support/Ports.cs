using System.Net;
using System.Net.Sockets;

namespace Issuant.Tests.Support;

/// <summary>Ports for servers that start later. They lie below those that the system hands out, and none is given twice.</summary>
internal static class Ports
{
    private const int First = 20000;
    private const int Count = 12000;

    // Runs side by side start far apart.
    private static int _last = Random.Shared.Next(Count);

    public static int Free()
    {
        while (true)
        {
            var port = First + (Interlocked.Increment(ref _last) % Count);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException taken) when (taken.SocketErrorCode is SocketError.AddressAlreadyInUse)
            {
            }
        }
    }
}
