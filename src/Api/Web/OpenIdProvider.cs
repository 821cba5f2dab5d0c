using Issuant.Application;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;

namespace Issuant.Api.Web;

/// <summary>An OpenID Connect provider, as a section of the settings names it.</summary>
internal sealed record OpenIdProvider(Uri Authority, string ClientId, string? ClientSecret, IReadOnlyList<string> Scopes)
{
    /// <summary>Reads Authority, ClientId, ClientSecret and Scopes. Null where the section is empty.</summary>
    public static OpenIdProvider? From(IConfigurationSection section)
    {
        string? Setting(string name) => section[name]?.Trim() is { Length: > 0 } value ? value : null;
        StartupException Bad(string name, string rule) => new($"{section.Path.Replace(":", "__", StringComparison.Ordinal)}__{name} {rule}.");

        if ((Setting("Authority") ?? Setting("ClientId") ?? Setting("ClientSecret")) is null)
            return null;
        if (!Uri.TryCreate(Setting("Authority"), UriKind.Absolute, out var authority) || authority is not ({ Scheme: "https" } or { Scheme: "http", IsLoopback: true }))
            throw Bad("Authority", "must be the provider's https URL: plain http is only for localhost");

        return new(authority, Setting("ClientId") ?? throw Bad("ClientId", "is needed"), Setting("ClientSecret"), (Setting("Scopes") ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries));
    }

    /// <summary>The code flow with PKCE. Claims keep the provider's names.</summary>
    /// <param name="callbackPath">Under the base URL. With it, this is the redirect URI to register.</param>
    /// <param name="failurePath">Under the base URL: where a sign-in that failed or was declined ends.</param>
    public void AddTo(AuthenticationBuilder authentication, string scheme, string cookieScheme, string callbackPath, string failurePath, Action<OpenIdConnectOptions> configure)
    {
        authentication.Services.AddOptions<OpenIdConnectOptions>(scheme).Configure<PublicUrls, ILogger<OpenIdProvider>>((oidc, urls, logger) =>
        {
            (oidc.Authority, oidc.ClientId, oidc.ClientSecret, oidc.RequireHttpsMetadata) = (Authority.AbsoluteUri, ClientId, ClientSecret, Authority.Scheme is "https");
            // The answer comes by a redirect, not a cross-site form, so that Lax cookies come with it.
            (oidc.ResponseType, oidc.ResponseMode, oidc.MapInboundClaims, oidc.DisableTelemetry) = ("code", "query", false, true);
            (oidc.SignInScheme, oidc.CallbackPath, oidc.RemoteSignOutPath, oidc.SignedOutCallbackPath) = (cookieScheme, urls.Path + callbackPath, PathString.Empty, PathString.Empty);
            oidc.BackchannelTimeout = TimeSpan.FromSeconds(10);
            oidc.CorrelationCookie.Restrict("issuant.correlation.", urls, callbackPath);
            oidc.NonceCookie.Restrict("issuant.nonce.", urls, callbackPath);
            oidc.Scope.Clear();
            foreach (var scope in Scopes.Prepend("openid").Distinct())
                oidc.Scope.Add(scope);

            oidc.Events.OnRemoteFailure = failure =>
            {
                logger.SignInFailed(scheme, failure.Failure?.GetType().Name);
                failure.Response.Redirect(urls.Path + failurePath);
                failure.HandleResponse();
                return Task.CompletedTask;
            };
        });
        authentication.AddOpenIdConnect(scheme, configure);
    }

    public override string ToString() => Authority.AbsoluteUri;
}

internal static partial class SignInLog
{
    [LoggerMessage(LogLevel.Warning, "A sign-in through {Scheme} failed: {Kind}")]
    public static partial void SignInFailed(this ILogger logger, string scheme, string? kind);
}
