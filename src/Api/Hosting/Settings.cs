using System.Globalization;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Issuant.Api.Database;
using Issuant.Application.Access;
using Issuant.Application.Vault;
using Npgsql;

namespace Issuant.Api.Hosting;

/// <param name="File">Where it is kept, unless a setting gave it.</param>
internal sealed record Secret(string Value, string? File, bool IsNew)
{
    public SecretKey AsKey() => new(Convert.FromBase64String(Value));

    public override string ToString() => nameof(Secret);
}

/// <summary>The configuration, checked. Every error names its setting.</summary>
internal sealed partial class Settings
{
    public const string DefaultUrl = "http://localhost:8080";
    public const string AdminKeyFile = "admin.key";
    private const int MinAdminKeyLength = 16;

    public Settings(IConfiguration configuration)
    {
        string? Setting(string name) => configuration[name] is { } value && !string.IsNullOrWhiteSpace(value) ? value.Trim() : null;

        DataDir = Path.GetFullPath(Setting("Issuant:DataDir") ?? DataFolder.Default);
        Urls = Setting("urls") ?? (Setting("http_ports") is { } ports ? $"http://*:{ports.Split(';')[0]}" : DefaultUrl);
        CheckUrls(Urls);
        CheckLogLevels(configuration);
        BaseUrl = CheckBaseUrl(Setting("Issuant:BaseUrl") ?? AnyHost().Replace(Urls.Split(';')[0], "://localhost"));
        ConnectionString = CheckConnectionString(Setting("ConnectionStrings:Postgres"));
        TrustedIssuers = Verification.VerifierServices.TrustedIssuers(configuration);
        StatusListSize = int.TryParse(Setting("Issuant:StatusListSize") ?? "131072", CultureInfo.InvariantCulture, out var size) && size is >= 8 and <= 1 << 20 && size % 4 == 0
            ? size
            : throw new StartupException("Issuant__StatusListSize must be a multiple of 4, from 8 to 1048576.");
        PhoneRegion = Setting("Issuant:PhoneRegion")?.ToUpperInvariant();
        if (PhoneRegion is not null && !Application.People.PhoneNumbers.IsRegion(PhoneRegion))
            throw new StartupException("Issuant__PhoneRegion must be a two-letter country code, as in PH.");
        TimeZone = CheckTimeZone(Setting("Issuant:TimeZone"));

        MasterKey = GivenKey(Setting("Issuant:MasterKey"), "Issuant__MasterKey", "master.key");
        NextMasterKey = GivenKey(Setting("Issuant:NextMasterKey"), "Issuant__NextMasterKey", "master.key.next");

        AdminKey = Given(Setting("Issuant:AdminKey"), AdminKeyFile, ApiKeys.Generate);
        if (AdminKey.Value.Length < MinAdminKeyLength)
            throw new StartupException($"{AdminKey.File ?? "Issuant__AdminKey"} must be at least {MinAdminKeyLength} characters. Make one with: openssl rand -hex 32");
        if (AdminKey.Value.Any(character => character is < ' ' or > '~'))
            throw new StartupException($"{AdminKey.File ?? "Issuant__AdminKey"} must be printable ASCII, because it travels in a header.");
    }

    public string Urls { get; }

    public Uri BaseUrl { get; }

    public string DataDir { get; }

    public string? ConnectionString { get; }

    public IReadOnlyList<Application.Verification.ListedIssuer> TrustedIssuers { get; }

    public int StatusListSize { get; }

    public string? PhoneRegion { get; }

    public TimeZoneInfo TimeZone { get; }

    public Secret MasterKey { get; }

    /// <summary>The key that a rotation moves to. It is new unless one is under way.</summary>
    public Secret NextMasterKey { get; }

    public Secret AdminKey { get; }

    public static Settings FromEnvironment() => new(ServeCommand.NewBuilder().Configuration);

    /// <summary>Writes a generated secret to the data folder.</summary>
    public void Keep(Secret secret)
    {
        if (secret is not { IsNew: true, File: { } file })
            return;

        DataFolder.Create(DataDir);
        try
        {
            DataFolder.WritePrivate(file, secret.Value);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw DataFolder.Unusable(DataDir, problem);
        }
    }

    private Secret GivenKey(string? setting, string name, string fileName)
    {
        var key = Given(setting, fileName, () => Convert.ToBase64String(RandomNumberGenerator.GetBytes(SecretKey.Size)));
        return Convert.TryFromBase64String(key.Value, new byte[SecretKey.Size], out var length) && length == SecretKey.Size
            ? key
            : throw new StartupException($"{key.File ?? name} must be base64 of 32 bytes. Make one with: openssl rand -base64 32");
    }

    private Secret Given(string? setting, string fileName, Func<string> generate)
    {
        var file = Path.Combine(DataDir, fileName);
        try
        {
            return setting is not null ? new(setting, null, false) : File.Exists(file) ? new(File.ReadAllText(file).Trim(), file, false) : new(generate(), file, true);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw DataFolder.Unusable(DataDir, problem);
        }
    }

    // Kestrel takes "localhost:80a" for a host's name, and would listen on port 80 of every interface.
    private static void CheckUrls(string urls)
    {
        foreach (var text in urls.Split(';', StringSplitOptions.RemoveEmptyEntries))
        {
            if (!Uri.TryCreate(AnyHost().Replace(text, "://localhost"), UriKind.Absolute, out var url) || url is not { Scheme: "http" or "https", PathAndQuery: "/" })
                throw new StartupException($"ASPNETCORE_URLS must be addresses with no path, as in {DefaultUrl}. A path belongs in Issuant__BaseUrl.");
        }
    }

    private static TimeZoneInfo CheckTimeZone(string? name)
    {
        if (name is null)
            return TimeZoneInfo.Utc;
        if (TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) && zone.HasIanaId)
            return zone;

        throw new StartupException("Issuant__TimeZone must be an IANA zone that this machine knows, as in Asia/Manila.");
    }

    private static void CheckLogLevels(IConfiguration configuration)
    {
        foreach (var (name, value) in configuration.GetSection("Logging").AsEnumerable())
        {
            if (name.Contains(":LogLevel:", StringComparison.OrdinalIgnoreCase) && !string.IsNullOrEmpty(value) && !Enum.TryParse<LogLevel>(value, ignoreCase: true, out _))
                throw new StartupException($"{name.Replace(":", "__", StringComparison.Ordinal)} must be one of {string.Join(", ", Enum.GetNames<LogLevel>())}.");
        }
    }

    private static Uri CheckBaseUrl(string text) => (Uri.TryCreate(text, UriKind.Absolute, out var url) ? url : null) switch
    {
        null or { Scheme: not ("http" or "https") } => throw BadBaseUrl("must be a whole URL, as in https://credentials.example.org"),
        { Scheme: "http", IsLoopback: false } => throw BadBaseUrl("must be https: plain http is only for localhost"),
        { Port: 0 } => throw BadBaseUrl("needs a fixed port"),
        not { Query: "", Fragment: "", UserInfo: "" } => throw BadBaseUrl("must have no query, fragment or user name"),
        var good when PlainPath().IsMatch(good.AbsolutePath) => good,
        _ => throw BadBaseUrl("may have only letters, digits, '.', '_' and '-' in its path"),
    };

    private static StartupException BadBaseUrl(string rule) => new($"Issuant__BaseUrl, which is ASPNETCORE_URLS unless you set it, {rule}.");

    private static string? CheckConnectionString(string? text)
    {
        try
        {
            return text is null || !string.IsNullOrWhiteSpace(new NpgsqlConnectionStringBuilder(text).Host) ? text : throw new FormatException();
        }
        catch (Exception problem) when (problem is ArgumentException or FormatException or OverflowException)
        {
            // The parser's own message can quote the password.
            throw new StartupException("ConnectionStrings__Postgres must be in the form Host=…;Database=…;Username=…;Password=….");
        }
    }

    [GeneratedRegex(@"://(\*|\+|0\.0\.0\.0|\[::\])")]
    private static partial Regex AnyHost();

    [GeneratedRegex(@"^(/[A-Za-z0-9._-]+)*/?\z")]
    private static partial Regex PlainPath();
}
