using System.Security.Cryptography;

namespace Issuant.Api.Database;

/// <summary>
/// A name for the cluster's folder that clients can use as their host. Where the real one is too long for a socket,
/// or would be misread (a comma separates hosts, a colon starts a port), it is a link. The link opens nothing to
/// other users: they still cannot enter the folder that it points to.
/// </summary>
internal static class SocketFolder
{
    public const string SocketName = ".s.PGSQL.5432";

    // macOS allows 103 bytes for the folder, a slash and the socket's name.
    private const int MaxLength = 89;

    // Not TMPDIR, which can itself be long.
    private const string LinkPrefix = "/tmp/issuant-socket-";

    public static string For(string cluster) =>
        cluster.Length <= MaxLength && cluster.All(c => char.IsAsciiLetterOrDigit(c) || c is '/' or '.' or '-' or '_')
            ? cluster
            : Directory.CreateSymbolicLink(LinkPrefix + RandomNumberGenerator.GetHexString(24), cluster).FullName;

    public static void Release(string? name, string cluster)
    {
        if (name is not null && name.StartsWith(LinkPrefix, StringComparison.Ordinal) && new FileInfo(name).LinkTarget == cluster)
            File.Delete(name);
    }
}
