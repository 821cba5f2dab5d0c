using System.Globalization;
using Issuant.Application.Connectors.Odoo;

namespace Issuant.Api.Connectors;

/// <summary>Reads and checks the connector's settings. Every error names its setting.</summary>
internal static class RegistryConfiguration
{
    private const int DefaultPollSeconds = 30;
    private const int MaxPollSeconds = 366 * 24 * 60 * 60;

    /// <summary>Null if no registry is to be followed.</summary>
    public static RegistrySettings? Read(IConfiguration configuration)
    {
        var section = configuration.GetSection("Issuant:Registry");
        if (Text(section, "Url") is not { } url)
            return null;

        return new(
            CheckUrl(url, AllowsHttp(section)),
            Required(section, "Database", "the name of Odoo's database"),
            Required(section, "Login", "the login of the account that Issuant reads with"),
            Required(section, "Key", "that account's API key or password"),
            PollInterval(section));
    }

    private static Uri CheckUrl(string text, bool allowsHttp)
    {
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
            throw Bad("Url", "must be Odoo's address, as in https://openspp.example.org");
        if (url is not { Query: "", Fragment: "", UserInfo: "" })
            throw Bad("Url", "must have no query, fragment or user name");
        if (url is { Scheme: "http", IsLoopback: false } && !allowsHttp)
            throw Bad(
                "Url", "must be https. On a private network that you trust, set Issuant__Registry__AllowHttp=true");

        return url;
    }

    private static bool AllowsHttp(IConfigurationSection section) =>
        bool.TryParse(Text(section, "AllowHttp") ?? bool.FalseString, out var allows)
            ? allows
            : throw Bad("AllowHttp", "must be true or false");

    private static TimeSpan PollInterval(IConfigurationSection section)
    {
        if (Text(section, "PollSeconds") is not { } text)
            return TimeSpan.FromSeconds(DefaultPollSeconds);
        if (!int.TryParse(text, CultureInfo.InvariantCulture, out var seconds) || seconds is < 1 or > MaxPollSeconds)
            throw Bad("PollSeconds", $"must be a whole number from 1 to {MaxPollSeconds}");

        return TimeSpan.FromSeconds(seconds);
    }

    private static string Required(IConfigurationSection section, string name, string meaning) =>
        Text(section, name) ?? throw Bad(name, $"must be set too: it is {meaning}");

    private static string? Text(IConfigurationSection section, string name) =>
        section[name]?.Trim() is { Length: > 0 } text ? text : null;

    private static StartupException Bad(string name, string rule) => new($"Issuant__Registry__{name} {rule}.");
}
