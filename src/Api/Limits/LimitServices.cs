using System.Net;
using System.Net.Sockets;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.AspNetCore.RateLimiting;

namespace Issuant.Api.Limits;

/// <summary>
/// Refuses at the door what a node cannot take. A request keeps its place until the ledger has answered it, even if its
/// caller leaves, so these limits also bound every queue behind them.
/// </summary>
internal static class LimitServices
{
    /// <summary>The policy for a route whose one request makes up to a thousand commands.</summary>
    public const string Bulk = "bulk";

    /// <summary>The policy for a page that takes a file and reads it in this process.</summary>
    public const string Uploads = "uploads";

    public const int UploadsAtOnce = 2;
    public const int BulkAtOnce = 4;
    public const int BulkWaiting = 16;

    // Addresses share this many allowances, by a hash with a random seed, so that no number of them can fill the memory.
    private const int Allowances = 1 << 16;

    public static void AddLimits(this IServiceCollection services, LimitSettings settings)
    {
        services.AddSingleton(settings);
        services.AddRateLimiter(limits =>
        {
            limits.GlobalLimiter = settings.LimitsRates ? PartitionedRateLimiter.CreateChained(ByAddress(settings), ByNode(settings)) : ByNode(settings);
            limits.AddConcurrencyLimiter(Bulk, bulk => (bulk.PermitLimit, bulk.QueueLimit) = (BulkAtOnce, BulkWaiting));
            limits.AddPolicy(Uploads, context => HttpMethods.IsPost(context.Request.Method)
                ? RateLimitPartition.GetConcurrencyLimiter(true, _ => new() { PermitLimit = UploadsAtOnce })
                : RateLimitPartition.GetNoLimiter(false));
            limits.OnRejected = (rejected, _) => new(TryLater.AnswerAsync(rejected.HttpContext, rejected.Lease));
        });

        // Last, because ASPNETCORE_FORWARDEDHEADERS_ENABLED would trust every caller.
        services.PostConfigure<ForwardedHeadersOptions>(forwarded =>
        {
            (forwarded.ForwardedHeaders, forwarded.ForwardLimit) = (settings.TrustedProxies is [] ? ForwardedHeaders.None : ForwardedHeaders.XForwardedFor, null);
            forwarded.KnownProxies.Clear();
            forwarded.KnownIPNetworks.Clear();
            foreach (var network in settings.TrustedProxies)
                forwarded.KnownIPNetworks.Add(network);
        });
    }

    /// <summary>Goes after routing, and before anything that reads a body, a cookie or the database.</summary>
    public static void UseLimits(this WebApplication app)
    {
        if (app.Services.GetRequiredService<LimitSettings>().TrustedProxies is not [])
            app.UseForwardedHeaders();
        app.UseRateLimiter();
    }

    private static PartitionedRateLimiter<HttpContext> ByAddress(LimitSettings settings)
    {
        Func<(int Allowance, bool IsSignIn), RateLimiter> bucket = key => Bucket(key.IsSignIn ? settings.SignInsPerMinute : settings.RequestsPerMinute);
        return PartitionedRateLimiter.Create((HttpContext context) => context.IsPublic()
            ? RateLimitPartition.Get((AllowanceOf(context.Connection.RemoteIpAddress ?? IPAddress.None), context.IsSignIn()), bucket)
            : RateLimitPartition.GetNoLimiter((-1, false)));
    }

    // The public and the staff each have their own places, so that a crowd never keeps a revocation out.
    private static PartitionedRateLimiter<HttpContext> ByNode(LimitSettings settings)
    {
        Func<bool, RateLimiter> places = _ => new ConcurrencyLimiter(new() { PermitLimit = settings.MaxConcurrentRequests });
        return PartitionedRateLimiter.Create((HttpContext context) => RateLimitPartition.Get(context.IsForStaff(), places));
    }

    /// <summary>Holds a minute's worth, for a village that comes all at once, and refills evenly.</summary>
    private static TokenBucketRateLimiter Bucket(int perMinute) =>
        new(new() { TokenLimit = perMinute, TokensPerPeriod = 1, ReplenishmentPeriod = TimeSpan.FromMinutes(1) / perMinute, AutoReplenishment = false });

    // One subscriber has a whole IPv6 /64.
    private static int AllowanceOf(IPAddress address)
    {
        Span<byte> bytes = stackalloc byte[16];
        address.TryWriteBytes(bytes, out _);
        var hash = new HashCode();
        hash.AddBytes(address.AddressFamily is AddressFamily.InterNetwork ? bytes[..4] : address.IsIPv4MappedToIPv6 ? bytes[12..] : bytes[..8]);
        return hash.ToHashCode() & (Allowances - 1);
    }
}
