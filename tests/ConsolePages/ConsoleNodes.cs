using System.Net;
using System.Text.RegularExpressions;
using Issuant.Tests.Browser;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;

namespace Issuant.Tests.ConsolePages;

/// <summary>Two nodes under a base path, with a sign-in provider and no channel. Their tests run one at a time, and may move the clock.</summary>
[CollectionDefinition(nameof(ConsoleNodes))]
public sealed class ConsoleNodes : IAsyncLifetime, ICollectionFixture<ConsoleNodes>
{
    private TestIssuer _second;

    internal TestIssuer Issuer { get; private set; }

    internal LocalProvider Provider { get; private set; }

    internal static Dictionary<string, string> SettingsFor(LocalProvider provider) => new()
    {
        ["Issuant:Console:Oidc:Authority"] = provider.Authority,
        ["Issuant:Console:Oidc:ClientId"] = LocalProvider.ClientId,
        ["Issuant:Console:Oidc:ClientSecret"] = LocalProvider.ClientSecret,
        ["Issuant:Console:Oidc:Roles:Auditor"] = "Court of Audit",
        ["Issuant:RateLimits:Enabled"] = "false",
    };

    internal Visitor NewVisitor() => new(Issuer, _second);

    internal async Task<Visitor> SignInAsync(string role)
    {
        var staff = NewVisitor();
        Assert.Equal(200, (await staff.SignInWithAsync(await Issuer.CreateApiKeyAsync(role))).Status);
        return staff;
    }

    public async ValueTask InitializeAsync()
    {
        Provider = await LocalProvider.StartAsync("https://issuer.example/gov/admin/callback");
        Issuer = await TestIssuer.StartAsync(new() { BasePath = "/gov", Settings = SettingsFor(Provider) });
        _second = await Issuer.AnotherNodeAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await _second.DisposeAsync();
        await Issuer.DisposeAsync();
        await Provider.DisposeAsync();
    }
}

/// <summary>The ids of one person's things.</summary>
internal sealed record Case(string Person, string Record, string Offer, string Credential)
{
    public string[] Pages => [$"/admin/people/{Person}", $"/admin/records/{Record}", $"/admin/offers/{Offer}", $"/admin/credentials/{Credential}"];
}

internal static partial class ConsoleCalls
{
    public static readonly (string, string) Confirmed = ("confirmed", "true");

    public static async Task<Reply> SignInWithAsync(this Visitor staff, string key, string from = "/admin")
    {
        await staff.GetAsync(from);
        return await staff.PostAsync(staff.At, ("key", key));
    }

    public static async Task<Case> CaseOfAsync(this TestIssuer issuer, Held held)
    {
        var credential = await issuer.CredentialAsync(held.Id, "pseudonym offer { id } provenance { recordId }");
        return new((string)credential["pseudonym"], (string)credential["provenance"]["recordId"], (string)credential["offer"]["id"], held.Id);
    }

    /// <summary>What a reader sees in the page's main part.</summary>
    public static string Says(this Reply page) => Spaces().Replace(WebUtility.HtmlDecode(Tag().Replace(page.Text[page.Text.IndexOf("<main", StringComparison.Ordinal)..], " ")), " ");

    [GeneratedRegex("<[^>]*>")]
    private static partial Regex Tag();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
