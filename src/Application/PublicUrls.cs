using Issuant.Formats.Dids;

namespace Issuant.Application;

/// <summary>Every public address, from the configured base URL and never from a request.</summary>
internal sealed class PublicUrls(Uri baseUrl)
{
    public const string Protocol = "/api/v1/openid4vci";

    public const string OldIssuerPath = "/draft13";

    public string Issuer { get; } = baseUrl.AbsoluteUri.TrimEnd('/');

    /// <summary>Empty, or the base URL's path with no closing slash.</summary>
    public string Path { get; } = baseUrl.AbsolutePath.TrimEnd('/');

    public string Did { get; } = DidWeb.From(baseUrl);

    /// <summary>The issuer identifier for wallets built on drafts 13 and 14, whose metadata cannot share a document with version 1.0's.</summary>
    public string OldIssuer => Issuer + OldIssuerPath;

    public string BeneficiaryDidPrefix => $"{Did}:beneficiary:";

    public string BeneficiaryDid(Guid id) => $"{BeneficiaryDidPrefix}{id:N}";

    public string Endpoint(string name) => $"{Issuer}{Protocol}/{name}";

    public string OfferPage(string link) => $"{Issuer}/o/{link}";

    public string Vct(string typeCode) => $"{Issuer}/credentials/{typeCode}";

    public string StatusList(Guid id) => $"{Issuer}/status/{id:N}";
}
