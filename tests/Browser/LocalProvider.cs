namespace Issuant.Tests.Browser;

/// <summary>npm's oidc-provider on a local port, with one client. It demands PKCE, and signs in whoever the test says with no form.</summary>
internal sealed class LocalProvider : IAsyncDisposable
{
    public const string ClientId = "issuant";
    public const string ClientSecret = "a-client-secret-for-tests-only";

    private static readonly string[] ClaimNames = ["name", "email", "roles", "groups", "realm_access", "registry_id"];

    private readonly NodeScript _script = new("provider.mjs");

    public string Authority { get; private set; }

    /// <param name="redirectUris">Choose the issuer's port first, and give it as the setting Issuant:BaseUrl.</param>
    public static async Task<LocalProvider> StartAsync(params string[] redirectUris)
    {
        var provider = new LocalProvider();
        provider.Authority = (string)await provider._script.ExchangeAsync(new { ClientId, ClientSecret, ClaimNames, redirectUris });
        return provider;
    }

    /// <summary>Who the next sign-ins are by. Until this is called, they end in access_denied.</summary>
    /// <param name="claims">For the ID token, from <see cref="ClaimNames"/>.</param>
    public Task SignInAsAsync(string subject, object claims = null) => _script.ExchangeAsync(new { subject, claims });

    public ValueTask DisposeAsync() => _script.DisposeAsync();
}
