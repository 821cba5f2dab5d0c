namespace Issuant.Application.Verification;

/// <summary>Another issuer as the settings list it: where its keys are, and the only origins that may be asked about it.</summary>
internal sealed record ListedIssuer(string Id, Uri KeysUrl, IReadOnlyList<string> Origins)
{
    private const string DidWeb = "did:web:";

    public bool IsDid => Id.StartsWith(DidWeb, StringComparison.Ordinal);

    /// <param name="text">Its <c>iss</c>, then any further origins, with spaces between.</param>
    public static ListedIssuer Parse(string text)
    {
        var words = text.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var keysUrl = words is [var id, ..] ? KeysUrlOf(id) : null;
        if (keysUrl is null)
            throw new FormatException("must name each issuer by its did:web or https URL: plain http is only for localhost");

        var further = words[1..].Select(word => Secure(word) is { AbsolutePath: "/" } origin
            ? origin
            : throw new FormatException("may have only https origins after an issuer, as in https://status.example.org"));
        return new(words[0], keysUrl, [.. further.Prepend(keysUrl).Select(OriginOf)]);
    }

    public Uri? Allowed(string address) =>
        Uri.TryCreate(address, UriKind.Absolute, out var url) && url.UserInfo is "" && Origins.Contains(OriginOf(url)) ? url : null;

    private static string OriginOf(Uri url) => $"{url.Scheme}://{url.Authority}";

    private static Uri? KeysUrlOf(string id)
    {
        if (!id.StartsWith(DidWeb, StringComparison.Ordinal))
            return Secure(id) is { } issuer ? new($"{OriginOf(issuer)}/.well-known/jwt-vc-issuer{issuer.AbsolutePath.TrimEnd('/')}") : null;

        // Split before decoding, because a port's colon is escaped.
        var parts = id[DidWeb.Length..].Split(':');
        if (parts.Contains("") || id.Contains('/') || Secure($"https://{Uri.UnescapeDataString(parts[0])}") is not { AbsolutePath: "/" } host)
            return null;
        return Secure($"{(host.IsLoopback ? "http" : "https")}://{host.Authority}/{(parts is [_] ? ".well-known" : string.Join('/', parts[1..]))}/did.json");
    }

    private static Uri? Secure(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url is ({ Scheme: "https" } or { Scheme: "http", IsLoopback: true }) and { UserInfo: "", Query: "", Fragment: "" } ? url : null;
}
