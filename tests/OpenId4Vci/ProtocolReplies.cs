using Issuant.Tests.Support;

namespace Issuant.Tests.OpenId4Vci;

internal static class ProtocolReplies
{
    /// <summary>Checks the error, and the form that RFC 6749 §5.2 gives every error.</summary>
    public static void IsError(this Reply reply, string code, int status = 400)
    {
        Assert.Equal((status, code), (reply.Status, reply.Error));
        Assert.StartsWith("application/json", reply.Headers["Content-Type"], StringComparison.Ordinal);
        Assert.Equal("no-store", reply.Headers["Cache-Control"]);
        Assert.Matches(@"^[ !#-\[\]-~]+$", (string)reply.Json["error_description"]);
    }

    public static void OneWins(this Reply[] replies, string othersGet)
    {
        Assert.Single(replies, reply => reply.Status == 200);
        Assert.All(replies.Where(reply => reply.Status != 200), reply => reply.IsError(othersGet));
    }
}
