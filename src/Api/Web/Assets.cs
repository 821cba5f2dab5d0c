using System.Collections.Frozen;
using System.Security.Cryptography;
using Issuant.Application;

namespace Issuant.Api.Web;

/// <summary>Every .css, .js and .svg file under Pages/, embedded in the program and known by its file name.</summary>
internal sealed class Assets(PublicUrls urls)
{
    private const string Prefix = "assets/";

    private static readonly FrozenDictionary<string, Asset> Files = typeof(Assets).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        .ToFrozenDictionary(name => name[Prefix.Length..], Read);

    /// <summary>Changes with the file's content, so that browsers may keep it for good.</summary>
    public string Url(string name) => $"{urls.Path}/{Prefix}{name}?v={Files[name].Version}";

    public static IResult Serve(string name, HttpContext context)
    {
        if (!Files.TryGetValue(name, out var asset))
            return Results.NotFound();

        // During an upgrade, an old node may be asked for the new version.
        context.Response.Headers.CacheControl = context.Request.Query["v"] == asset.Version ? "public, max-age=31536000, immutable" : "no-cache";
        return Results.Bytes(asset.Content, asset.Type);
    }

    private static Asset Read(string resource)
    {
        using var stream = typeof(Assets).Assembly.GetManifestResourceStream(resource)!;
        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        var type = Path.GetExtension(resource) switch { ".css" => "text/css", ".js" => "text/javascript", _ => "image/svg+xml" };
        return new(content, $"{type}; charset=utf-8", Convert.ToHexStringLower(SHA256.HashData(content), 0, 6));
    }

    private sealed record Asset(byte[] Content, string Type, string Version);
}
