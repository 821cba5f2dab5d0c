using System.Security.Cryptography;

namespace Issuant.Application.Branding;

/// <summary>A PNG or JPEG image. Not SVG, which can carry scripts, and which many mail programs do not show.</summary>
internal sealed class Logo
{
    public const string Route = "/logo";

    private Logo(byte[] content, string format)
    {
        Content = content;
        Format = format;
        Version = Convert.ToHexStringLower(SHA256.HashData(content), 0, 6);
    }

    public byte[] Content { get; }

    /// <summary>png or jpeg.</summary>
    public string Format { get; }

    public string MediaType => $"image/{Format}";

    /// <summary>Changes with the content, so that a new logo has a new address.</summary>
    public string Version { get; }

    /// <summary>Under the base URL.</summary>
    public string Address => $"{Route}?v={Version}";

    /// <summary>Judges by the content, and not by a file's name. Null for any other format.</summary>
    public static Logo? From(byte[] content) => content switch
    {
        [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A, _, ..] => new(content, "png"),
        [0xFF, 0xD8, 0xFF, _, ..] => new(content, "jpeg"),
        _ => null,
    };
}
