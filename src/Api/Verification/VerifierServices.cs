using Issuant.Application.Presentations;
using Issuant.Application.Verification;

namespace Issuant.Api.Verification;

internal static class VerifierServices
{
    public static void AddVerifier(this IServiceCollection services, IReadOnlyList<ListedIssuer> trusted)
    {
        services.AddSingleton<OwnIssuer>().AddSingleton<RequestStore>().AddSingleton<PresentationDesk>();
        services.AddSingleton(provider => new TrustList(provider.GetRequiredService<OwnIssuer>(), trusted, provider.GetRequiredService<TimeProvider>()));
    }

    public static IReadOnlyList<ListedIssuer> TrustedIssuers(IConfiguration configuration)
    {
        var setting = configuration.GetSection("Issuant:TrustedIssuers");
        try
        {
            if (setting.GetChildren().Any())
                throw new FormatException("must be one value, with commas between the issuers");
            ListedIssuer[] listed = [.. (setting.Value ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(ListedIssuer.Parse)];
            return listed.DistinctBy(issuer => issuer.Id).Count() == listed.Length ? listed : throw new FormatException("must name an issuer only once");
        }
        catch (FormatException fault)
        {
            throw new StartupException($"Issuant__TrustedIssuers {fault.Message}.");
        }
    }
}
