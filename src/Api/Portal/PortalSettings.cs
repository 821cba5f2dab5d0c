using Issuant.Api.Web;
using Issuant.Domain;

namespace Issuant.Api.Portal;

/// <param name="IdClaim">The claim of the provider's ID token that holds the registry id.</param>
internal sealed record PortalSettings(OpenIdProvider? Provider, string IdClaim, PageTexts Texts)
{
    public static PortalSettings Read(IConfiguration configuration, Days days)
    {
        var oidc = configuration.GetSection("Issuant:Portal:Oidc");
        var texts = new PageTexts(configuration["Issuant:Portal:TextsDir"], days);
        var settings = new PortalSettings(OpenIdProvider.From(oidc), oidc["IdClaim"]?.Trim() ?? "", texts);
        // No default: were it "sub", the provider's user 42 would be taken for the registry's person 42.
        return settings is { Provider: not null, IdClaim: "" }
            ? throw new StartupException("Issuant__Portal__Oidc__IdClaim must name the ID token's claim that holds the registry id.")
            : settings;
    }
}
