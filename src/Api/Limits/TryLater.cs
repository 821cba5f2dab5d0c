using System.Globalization;
using System.Threading.RateLimiting;
using Issuant.Api.Http;
using Issuant.Api.OpenId4Vci;
using Issuant.Api.Web;

namespace Issuant.Api.Limits;

/// <summary>Turns a request away, in the form that its caller reads.</summary>
internal static class TryLater
{
    public static Task AnswerAsync(HttpContext context, RateLimitLease refused)
    {
        // Only an address's allowance knows when it will have room. A full node spreads its callers' return.
        var (status, seconds, detail) = refused.TryGetMetadata(MetadataName.RetryAfter, out var wait)
            ? (StatusCodes.Status429TooManyRequests, (int)wait.TotalSeconds + 1, "Too many requests came from this address. Try again shortly.")
            : (StatusCodes.Status503ServiceUnavailable, Random.Shared.Next(1, 6), "The service is busy. Try again shortly.");
        (context.Response.Headers.RetryAfter, context.Response.Headers.CacheControl) = (seconds.ToString(CultureInfo.InvariantCulture), "no-store");

        // RFC 6749 §4.1.2.1 has the only registered code for it.
        var answer = PageHeaders.IsPage(context) ? FaultPage.Of(context, status, detail)
            : context.IsProtocolStep() ? new ProtocolError("temporarily_unavailable", detail, status)
            : Problems.Of(status, detail);
        return answer.ExecuteAsync(context);
    }
}
