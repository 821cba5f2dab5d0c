using System.Globalization;
using System.Net;

namespace Issuant.Api.Limits;

internal sealed record LimitSettings(bool LimitsRates, int RequestsPerMinute, int SignInsPerMinute, int MaxConcurrentRequests, IReadOnlyList<IPNetwork> TrustedProxies)
{
    private const int MaxCount = 1_000_000;

    public static LimitSettings Read(IConfiguration configuration)
    {
        string? Setting(string name) => configuration[$"Issuant:{name}"]?.Trim() is { Length: > 0 } value ? value : null;
        int Count(string name, int usual) => Setting(name) is not { } text ? usual
            : int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count is >= 1 and <= MaxCount ? count
            : throw Bad(name, $"a whole number from 1 to {MaxCount}");

        return new(
            bool.TryParse(Setting("RateLimits:Enabled") ?? "true", out var enabled) ? enabled : throw Bad("RateLimits:Enabled", "true or false"),
            Count("RateLimits:RequestsPerMinute", 3000),
            Count("RateLimits:SignInsPerMinute", 300),
            Count("MaxConcurrentRequests", 1024),
            [.. (Setting("TrustedProxies") ?? "").Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries).Select(Network)]);
    }

    // The parser would read "10" as 0.0.0.10, and a /0 lets every caller choose their own address.
    private static IPNetwork Network(string text) =>
        (text.Contains(':') || text.Count('.') == 3)
        && IPNetwork.TryParse(text.Contains('/') ? text : $"{text}/{(text.Contains(':') ? 128 : 32)}", out var network) && network.PrefixLength > 0
            ? network
            : throw Bad("TrustedProxies", "the proxies' own addresses or networks, with commas between them, as in 192.0.2.7,198.51.100.0/24");

    private static StartupException Bad(string name, string rule) => new($"Issuant__{name.Replace(":", "__", StringComparison.Ordinal)} must be {rule}.");
}
